// A tempo from the times at which a user taps.

export const PAUSE = 2; // seconds without a tap, which end a run of them
const FEWEST = 4;

export class Taps {
  /** @type {number[]} */
  #times = [];

  /**
   * Count a tap, and give the beats a minute once there are enough.
   * @type {(seconds: number) => number | null}
   */
  add(seconds) {
    const isRunning = seconds - (this.#times.at(-1) ?? -Infinity) < PAUSE;
    const times = (this.#times = isRunning ? [...this.#times, seconds] : [seconds]);
    return times.length < FEWEST ? null : (60 * (times.length - 1)) / (seconds - times[0]);
  }
}
