// A user's corrections, kept apart from the transcription so that they fit any later one.

import { Lanes, byOnset, samePart } from "./notes.js";

/** @import {Note} from "./notes.js" */
/** @import {Beats} from "./beats.js" */
/** @import {Chord} from "./chords.js" */

/**
 * @typedef {object} Piece
 * @property {Note[]} notes In order of onset.
 * @property {Beats | null} [beats]
 * @property {string | null} [key]
 * @property {Chord[] | null} [chords]
 * @property {number[][] | null} [pedal]
 * @property {object[] | null} [parts] Their order and own pedals, which the page only passes on.
 */

/**
 * @typedef {object} Edits
 * @property {Piece | null} imported Earlier notes that take the transcription's place.
 * @property {Note[]} added The user's own notes, the latest last.
 * @property {Note[]} removed Places where the transcription is not to have a note.
 * @property {Beats | null} beats
 * @property {string | null} key
 * @property {Chord[] | null} [chords]
 * @property {import("./players.js").Players | null} [players]
 */

/** @type {Edits} */
export const UNEDITED = { imported: null, added: [], removed: [], beats: null, key: null };

const TOGETHER = 0.04; // seconds within which two notes of a pitch are one

/** @type {WeakMap<Note, Note>} For a note that is shown cut short, the whole of it. */
const wholes = new WeakMap();
/** @type {(note: Note) => Note} */
const whole = (note) => wholes.get(note) ?? note;

/** @type {(edits: Edits) => boolean} */
export const isEdited = ({ imported, added, removed, beats, key, chords, players }) =>
  Boolean(imported || added.length || removed.length || beats || key || chords || players);

/**
 * Put `fresh` notes in the place of `old` ones, which `applyEdits` or the hints gave.
 * @type {(edits: Edits, old: Note[], fresh: Note[]) => Edits}
 */
export function replaceNotes(edits, old, fresh) {
  const gone = new Set(old.map(whole));
  const places = old
    .filter((note) => !note.edited)
    .map(({ onset, offset, midi, velocity, part }) => ({ onset, offset, midi, velocity, part }));
  return {
    ...edits,
    added: edits.added.filter((note) => !gone.has(note)).concat(fresh),
    removed: edits.removed.concat(places),
  };
}

/**
 * Take notes out, and with them any that they hid.
 * @type {(transcription: Piece, edits: Edits, old: Note[]) => Edits}
 */
export function deleteNotes(transcription, edits, old) {
  const seen = new Set(applyEdits(transcription, edits).notes.map(whole));
  while (old.length) {
    edits = replaceNotes(edits, old, []);
    const mayHide = old.some((note) => note.edited);
    old = mayHide ? applyEdits(transcription, edits).notes.filter((note) => !seen.has(whole(note))) : [];
  }
  return edits;
}

/** @type {(transcription: Piece, edits: Edits) => Piece} */
export function applyEdits(transcription, edits) {
  const piece = edits.imported ?? transcription;
  const chords = edits.chords ?? piece.chords;
  return {
    notes: overlay(without(piece.notes, edits.removed), edits.added),
    beats: edits.beats ?? piece.beats,
    key: edits.key ?? piece.key,
    pedal: piece.pedal,
    ...(chords && { chords }),
    ...(piece.parts && { parts: piece.parts }),
  };
}

/**
 * The proposed notes that the user has not removed, and that no note of the piece stands in for.
 * @type {(proposed: Note[], piece: Piece, edits: Edits) => Note[]}
 */
export function stillOpen(proposed, piece, edits) {
  const lanes = new Lanes(piece.notes);
  const free = proposed.filter((note) => {
    const rival = lanes.before(note, Math.max(note.offset - TOGETHER, note.onset + TOGETHER));
    return (!rival || rival.offset < note.onset + TOGETHER / 4) && !lanes.twin(note);
  });
  return without(free, edits.removed);
}

/** @type {(notes: Note[], removed: Note[]) => Note[]} */
function without(notes, removed) {
  if (!removed.length) return notes;
  const lanes = new Lanes(notes);
  const gone = new Set(removed.map((place) => lanes.twin(place)));
  return notes.filter((note) => !gone.has(note));
}

/**
 * A part has one note of a pitch at a time, as on a keyboard and in MIDI. So an own note hides one
 * that it mostly covers, and otherwise the earlier of the two ends where the later starts.
 * @type {(notes: Note[], added: Note[]) => Note[]}
 */
function overlay(notes, added) {
  if (!added.length) return notes;
  const ranks = new Map();
  added.forEach((note, n) => ranks.set(note, n + 1));
  const all = notes.concat(added).sort(byOnset);
  /** @type {(Note | null)[]} */
  const shown = all.slice();
  /** @type {number[][]} For each pitch, the places in `all` of the notes that may still sound. */
  const open = Array.from({ length: 128 }, () => []);
  all.forEach((note, later) => {
    open[note.midi] = open[note.midi].filter((n) => (shown[n]?.offset ?? 0) > note.onset);
    for (const earlier of open[note.midi]) {
      const rival = all[earlier];
      const lead = (ranks.get(rival) ?? 0) - (ranks.get(note) ?? 0);
      if (!lead || !samePart(rival, note)) continue;
      const together = note.onset - rival.onset < TOGETHER;
      if (lead > 0 && (together || 2 * rival.offset > note.onset + note.offset)) {
        shown[later] = null;
        return;
      }
      const cut = { ...rival, offset: note.onset };
      wholes.set(cut, rival);
      shown[earlier] = together ? null : cut;
    }
    open[note.midi].push(later);
  });
  return shown.filter((note) => note !== null);
}
