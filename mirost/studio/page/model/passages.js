// Putting notes among others: a pasted passage, and the room that it needs. And cutting one out.

import { toBeats, toSeconds } from "./beats.js";
import { between, own } from "./changes.js";
import { clamp, extent, tidy } from "./notes.js";

/** @import {Beats} from "./beats.js" */
/** @import {Piece} from "./edits.js" */
/** @import {Note} from "./notes.js" */

const LINES = ["voice", "bass", "melody"]; // the parts that have one note at a time
const MOST_BARS = 16; // of an excerpt
const EARLY = 0.06; // seconds by which a note may come before its bar
const SLIVER = 0.06; // seconds; less of a note is not worth keeping

/**
 * Copies that start at a time. They follow the beats, since a band never repeats its tempo exactly.
 * @type {(notes: Note[], time: number, beats?: Beats | null) => Note[]}
 */
export function copiesAt(notes, time, beats) {
  const [start] = extent(notes);
  /** @type {(seconds: number) => number} */
  const moved = beats
    ? (seconds) => toSeconds(beats, toBeats(beats, seconds) - toBeats(beats, start) + toBeats(beats, time))
    : (seconds) => seconds - start + time;
  return notes.map((note) =>
    own(note, { onset: tidy(Math.max(0, moved(note.onset))), offset: tidy(moved(note.offset)) }),
  );
}

/**
 * The notes of a voice or a bass that `fresh` ones cover from their first to their last, and what is
 * left of those: the start of an earlier note, or else the end of a later one.
 * @type {(notes: Note[], fresh: Note[]) => {covered: Note[], shortened: Note[]}}
 */
export function makeRoom(notes, fresh) {
  /** @type {{covered: Note[], shortened: Note[]}} */
  const { covered, shortened } = { covered: [], shortened: [] };
  for (const part of LINES) {
    const [start, end] = extent(fresh.filter((note) => note.part === part));
    for (const note of notes) {
      if (note.part !== part || note.offset <= start || note.onset >= end) continue;
      covered.push(note);
      if (start - note.onset >= SLIVER) shortened.push(between(note, note.onset, start));
      else if (note.offset - end >= SLIVER) shortened.push(between(note, end, note.offset));
    }
  }
  return { covered, shortened };
}

/**
 * The times of the bar lines around a stretch. Of a long one, only around the bars near the cursor.
 * @type {(beats: Beats, start: number, end: number, cursor: number) => [number, number]}
 */
export function barsAround({ time, number }, start, end, cursor) {
  const lines = [-Infinity, ...time.filter((_, n) => number[n] === 1), Infinity];
  const barAt = (/** @type {number} */ seconds) => lines.findLastIndex((line) => line <= seconds);
  const [first, last] = [barAt(start), barAt(end)];
  const page = Math.floor((clamp(barAt(cursor), first, last) - first) / MOST_BARS);
  const from = first + page * MOST_BARS;
  return [lines[from], lines[Math.min(last + 1, from + MOST_BARS)]];
}

/**
 * What starts between two bar lines, cut off at the second.
 * @type {(piece: Piece, start: number, end: number) => Piece}
 */
export function excerpt(piece, start, end) {
  const notes = piece.notes.filter(({ onset }) => onset >= start - EARLY && onset < end - EARLY);
  const overlaps = (/** @type {[number, number, ...unknown[]] | number[]} */ [from, to]) =>
    to > start + EARLY && from < end - EARLY;
  return {
    ...piece,
    notes: notes.map((note) => ({ ...note, offset: Math.min(note.offset, end), bend: undefined })),
    pedal: piece.pedal?.filter(overlaps).map(([down, up]) => [Math.max(down, start), Math.min(up, end)]),
    chords: piece.chords
      ?.filter(overlaps)
      .map(([from, to, label]) => [Math.max(from, start), Math.min(to, end), label]),
  };
}
