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

/**
 * Its bar grows by a beat, and the other bar lines stay.
 * @type {(beats: Beats, seconds: number) => Beats}
 */
export function addBeat(beats, seconds) {
  if (Math.abs(beats.time[nearestBeat(beats, seconds)] - seconds) < CLOSEST) return beats;
  const time = [...beats.time, tidy(seconds)].sort((one, other) => one - other);
  const index = time.indexOf(tidy(seconds));
  return withBarLines(beats, time, (n) => (n < index ? n : n + 1));
}

/**
 * Its bar shrinks by a beat. Without its downbeat, a bar starts on its second beat.
 * @type {(beats: Beats, index: number) => Beats}
 */
export function removeBeat(beats, index) {
  if (beats.time.length <= 2) return beats;
  const time = beats.time.filter((_, n) => n !== index);
  return withBarLines(beats, time, (n) => (n <= index ? n : n - 1));
}

/**
 * The numbers of the whole bars that have more or fewer beats than their metre.
 * @type {(beats: Beats) => number[]}
 */
export function oddBars(beats) {
  const lines = downbeats(beats);
  return lines.slice(1).flatMap((end, n) => (end - lines[n] === countAt(beats, lines[n]) ? [] : [n + 1]));
}

/**
 * How many beats lie before a time, with the fraction. Beyond the ends the tempo goes on.
 * @type {(beats: Beats, seconds: number) => number}
 */
export function toBeats({ time }, seconds) {
  const last = time.findLastIndex((at) => at <= seconds);
  const n = clamp(last, 0, time.length - 2);
  return n + (seconds - time[n]) / (time[n + 1] - time[n]);
}

/** @type {(beats: Beats, place: number) => number} */
export function toSeconds({ time }, place) {
  const n = clamp(Math.floor(place), 0, time.length - 2);
  return time[n] + (place - n) * (time[n + 1] - time[n]);
}

/**
 * The nearest quarter of a beat, or sixth of a dotted one.
 * @type {(beats: Beats, seconds: number) => number}
 */
export function snap(beats, seconds) {
  const steps = beatsInBar(beats.metre) === parseInt(beats.metre) ? 4 : 6;
  return toSeconds(beats, Math.round(steps * toBeats(beats, seconds)) / steps);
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

/** @type {(beats: Beats) => number[]} */
const downbeats = ({ number }) => [...number.keys()].filter((n) => number[n] === 1);

/**
 * The beats in a bar of the metre that holds at an index.
 * @type {(beats: Beats, index: number) => number}
 */
const countAt = ({ metre, changes }, index) => beatsInBar(changes?.findLast(([n]) => n <= index)?.[1] ?? metre);

/**
 * Other times between the same bar lines. `moved` gives an old beat's index among them.
 * @type {(beats: Beats, time: number[], moved: (index: number) => number) => Beats}
 */
function withBarLines(beats, time, moved) {
  const lines = new Set(downbeats(beats).map(moved));
  const [first, last] = [Math.min(...lines), Math.max(...lines)];
  if (!lines.size) return setDownbeat({ ...beats, time }, 1 - beats.number[0]);
  const [opening, closing] = [countAt(beats, 0), countAt(beats, Infinity)];
  let line = first;
  const number = time.map((_, n) => {
    if (lines.has(n)) line = n;
    // The first and the last bar have no line to stop at, so they keep to the metre.
    if (n < first) return opening - ((first - n - 1) % opening);
    return n > last ? ((n - last) % closing) + 1 : n - line + 1;
  });
  if (!beats.changes) return { ...beats, time, number };
  const changes = new Map(beats.changes.map(([n, metre]) => [n && moved(n), metre]));
  return { ...beats, time, number, changes: [...changes].filter(([n]) => n < time.length) };
}
