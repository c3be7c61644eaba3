// What can be done to the beats. Each function gives new ones.

import { clamp, least, tidy } from "./notes.js";

/**
 * @typedef {object} Beats
 * @property {number[]} time In seconds; at least two.
 * @property {number[]} number Each beat's place in its bar, from 1.
 * @property {string} metre Such as "6/8".
 * @property {[number, string][]} [changes] Each new metre, after the index of its downbeat.
 */

const CLOSEST = 0.05; // seconds between two beats

/**
 * A compound metre counts dotted beats: 6/8 has two.
 * @type {(metre: string) => number}
 */
export function beatsInBar(metre) {
  const count = parseInt(metre);
  return count > 3 && count % 3 === 0 ? count / 3 : count;
}

/**
 * Beats a minute, at the median.
 * @type {(beats: Beats) => number}
 */
export function tempo({ time }) {
  const lengths = time.slice(1).map((end, n) => end - time[n]);
  return 60 / lengths.sort((one, other) => one - other)[lengths.length >> 1];
}

/** @type {(beats: Beats, seconds: number) => number} */
export const nearestBeat = ({ time }, seconds) => least(time.keys(), (n) => Math.abs(time[n] - seconds)) ?? 0;

/**
 * The bar that holds a time.
 * @type {(beats: Beats, seconds: number) => [number, number] | null}
 */
export function barAround({ time, number }, seconds) {
  const lines = time.filter((_, n) => number[n] === 1);
  const next = lines.findIndex((line) => line > seconds);
  return next > 0 ? [lines[next - 1], lines[next]] : null;
}

/**
 * It stays between its neighbours.
 * @type {(beats: Beats, index: number, seconds: number) => Beats}
 */
export function moveBeat(beats, index, seconds) {
  const [low, high] = [
    (beats.time[index - 1] ?? -CLOSEST) + CLOSEST,
    (beats.time[index + 1] ?? Infinity) - CLOSEST,
  ];
  if (low > high) return beats;
  return { ...beats, time: beats.time.map((old, n) => (n === index ? tidy(clamp(seconds, low, high)) : old)) };
}

/**
 * Count the bars so that one starts on this beat. The beats before `from` keep their numbers.
 * @type {(beats: Beats, index: number, from?: number) => Beats}
 */
export function setDownbeat(beats, index, from = 0) {
  const count = beatsInBar(beats.metre);
  const place = (/** @type {number} */ n) => ((((n - index) % count) + count) % count) + 1;
  const number = beats.time.map((_, n) => (n < from ? beats.number[n] : place(n)));
  if (!beats.changes) return { ...beats, number };
  // A file's changes of metre hold up to the first bar that is counted anew.
  const changes = beats.changes.filter(([n]) => n < from);
  const anew = number.indexOf(1, from);
  return { ...beats, number, changes: anew < 0 ? changes : [...changes, [anew, beats.metre]] };
}

/** @type {(beats: Beats, seconds: number) => Beats} */
export function addBeat(beats, seconds) {
  if (Math.abs(beats.time[nearestBeat(beats, seconds)] - seconds) < CLOSEST) return beats;
  const time = [...beats.time, tidy(seconds)].sort((one, other) => one - other);
  return countOn(beats, time, time.indexOf(tidy(seconds)));
}

/** @type {(beats: Beats, index: number) => Beats} */
export function removeBeat(beats, index) {
  return beats.time.length > 2
    ? countOn(
        beats,
        beats.time.filter((_, n) => n !== index),
        index,
      )
    : beats;
}

/** @type {(beats: Beats) => Beats} */
export function halve(beats) {
  const first = firstDownbeat(beats);
  const time = beats.time.filter((_, n) => (n - first) % 2 === 0);
  return time.length < 2 ? beats : setDownbeat({ ...beats, time }, first >> 1);
}

/** @type {(beats: Beats) => Beats} */
export function double(beats) {
  if (60 / tempo(beats) < 2 * CLOSEST) return beats;
  const time = beats.time.flatMap((at, n) => (n ? [tidy((beats.time[n - 1] + at) / 2), at] : [at]));
  return setDownbeat({ ...beats, time: [...new Set(time)] }, 2 * firstDownbeat(beats));
}

/**
 * The same beats, counted anew.
 * @type {(beats: Beats, metre: string) => Beats}
 */
export const withMetre = (beats, metre) => setDownbeat({ ...beats, metre }, firstDownbeat(beats));

/** @type {(beats: Beats) => number} */
const firstDownbeat = ({ number }) => Math.max(0, number.indexOf(1));

/**
 * For times that differ from `index` on.
 * @type {(beats: Beats, time: number[], index: number) => Beats}
 */
function countOn(beats, time, index) {
  const shift = time.length - beats.time.length;
  const downbeat = index ? index - beats.number[index - 1] : firstDownbeat(beats) + shift;
  return setDownbeat({ ...beats, time }, downbeat, index);
}
