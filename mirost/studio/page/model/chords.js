// What can be done to the chords.

/** @typedef {[number, number, string]} Chord Its start, its end, and its label in Harte's syntax. */

const SAME = 0.08; // seconds within which a change is the one that is there

/** @type {(chords: Chord[], time: number) => Chord | undefined} */
export const chordAt = (chords, time) => chords.findLast(([start, end]) => start - SAME < time && time < end);

/**
 * A chord from a time until the next change, or else the `end`. With no label, the one before goes on.
 * @type {(chords: Chord[], time: number, label: string | null, end: number) => Chord[]}
 */
export function setChord(chords, time, label, end) {
  const old = chordAt(chords, time);
  const start = old && (!label || time - old[0] < SAME) ? old[0] : time;
  const stop = old?.[1] ?? chords.find(([next]) => next > time)?.[0] ?? end;
  if ((!label && !old) || stop <= start) return chords;
  /** @type {Chord[]} */
  const before = chords
    .filter(([at]) => at < start)
    .map(([at, until, name]) => [at, Math.min(until, start), name]);
  /** @type {Chord[]} */
  const all = [
    ...before,
    [start, stop, label ?? before.at(-1)?.[2] ?? "N"],
    ...chords.filter(([at]) => at > start),
  ];
  /** @type {Chord[]} */
  const joined = [];
  for (const chord of all) {
    const last = joined.at(-1);
    if (last?.[2] === chord[2] && chord[0] - last[1] < SAME) last[1] = chord[1];
    else joined.push([...chord]);
  }
  return joined;
}
