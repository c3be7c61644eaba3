// Slow playing at the same pitch, by overlapping grains that are shifted until their waves agree
// (WSOLA). At full speed the grains add up to the very recording.

const HOP = 0.03; // seconds between grains, which last twice as long
const REACH = 0.012; // the furthest shift: half a period of a low E on a bass
const STRIDE = 4; // samples between those that are compared

export class Stretcher {
  #grain = 0;
  #last = 0;
  #channels;
  #position;
  #reach;
  #window;

  /**
   * @param {Float32Array[]} channels
   * @param {number} rate
   * @param {(seconds: number) => number} position The time in the channels that is due after so long.
   * @param {boolean} shifting
   */
  constructor(channels, rate, position, shifting) {
    this.hop = Math.round(HOP * rate);
    this.#channels = channels;
    this.#position = (/** @type {number} */ frame) => Math.round(position(frame / rate) * rate + 1e-3);
    this.#reach = shifting ? Math.round(REACH * rate) : 0;
    this.#window = Float32Array.from(
      { length: 2 * this.hop },
      (_, n) => Math.sin((Math.PI * n) / (2 * this.hop)) ** 2,
    );
  }

  /** The frame at which the next piece starts. Each overlaps the one before by a hop. */
  get frame() {
    return (this.#grain - 1) * this.hop;
  }

  /** @param {number} grains */
  next(grains) {
    const { hop } = this;
    const piece = this.#channels.map(() => new Float32Array((grains + 1) * hop));
    for (let grain = 0; grain < grains; grain++, this.#grain++) {
      const due = this.#position(this.#grain * hop) - hop;
      const start = (this.#last = this.#grain && this.#reach ? this.#align(due, this.#last + hop) : due);
      this.#channels.forEach((samples, channel) => {
        const [output, end] = [piece[channel], Math.min(2 * hop, samples.length - start)];
        for (let n = Math.max(0, -start); n < end; n++)
          output[grain * hop + n] += this.#window[n] * samples[start + n];
      });
    }
    return piece;
  }

  /**
   * The start near `due` that is most like the last grain's `sequel`.
   * @type {(due: number, sequel: number) => number}
   */
  #align(due, sequel) {
    const [left, right = left] = this.#channels;
    const margin = this.#reach + STRIDE;
    if (Math.min(due - margin, sequel) < 0 || Math.max(due + margin, sequel) + this.hop > left.length)
      return due;
    /** @type {(centre: number, reach: number, step: number) => number} */
    const search = (centre, reach, step) => {
      let [best, most] = [centre, 0];
      for (let start = centre - reach; start <= centre + reach; start += step) {
        let [product, energy] = [0, 1e-12];
        for (let n = 0; n < this.hop; n += STRIDE) {
          const sample = left[start + n] + right[start + n];
          product += sample * (left[sequel + n] + right[sequel + n]);
          energy += sample * sample;
        }
        const likeness = product / Math.sqrt(energy);
        if (likeness > most) [best, most] = [start, likeness];
      }
      return best;
    };
    return search(search(due, this.#reach, STRIDE), STRIDE - 1, 1);
  }
}
