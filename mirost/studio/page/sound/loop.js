// Playing runs straight on through time; a loop folds that line back onto the song.

/** @typedef {[number, number] | null} Loop */

/** @type {(time: number, loop: Loop) => number} */
export function fold(time, loop) {
  return loop && time >= loop[1] ? loop[0] + ((time - loop[0]) % (loop[1] - loop[0])) : time;
}

/**
 * The stretches of the song that are played between two times on the line. Each lies `behind` the
 * line, and is `fresh` if the loop has just turned.
 * @param {number} from
 * @param {number} to
 * @param {Loop} loop
 */
export function laps(from, to, loop) {
  if (!loop) return [{ start: from, end: to, behind: 0, fresh: false }];
  const length = loop[1] - loop[0];
  const found = [];
  for (
    let lap = Math.max(0, Math.floor((from - loop[0]) / length));
    !lap || loop[0] + lap * length < to;
    lap++
  ) {
    const behind = lap * length;
    const fresh = lap > 0 && loop[0] + behind >= from;
    found.push({ start: fresh ? loop[0] : from - behind, end: Math.min(to - behind, loop[1]), behind, fresh });
  }
  return found;
}
