// Keeping a corrected tune in one part, when one recipe finds parts and another does not.

import { Lanes, isDrum, least } from "./notes.js";

/** @import {Edits, Piece} from "./edits.js" */
/** @import {Note} from "./notes.js" */

const NEAR = 0.1; // seconds by which two recipes may differ about a note's start

/** @type {(notes: Note[]) => boolean} */
const hasParts = (notes) => notes.some((note) => note.part);

/**
 * A `fresh` transcription and the edits, with parts in both if the one or the `old` one has them.
 * @type {(old: Piece, fresh: Piece, edits: Edits) => [Piece, Edits]}
 */
export function reconcileParts(old, fresh, edits) {
  if (edits.imported) return [fresh, edits];
  if (hasParts(old.notes) && !hasParts(fresh.notes) && hasParts(edits.added)) {
    const lanes = new Lanes(old.notes);
    const notes = fresh.notes.map((note) => {
      const earlier = lanes.before(note, note.onset + NEAR);
      return { ...note, part: earlier && earlier.offset > note.onset ? earlier.part : "other" };
    });
    return [{ ...fresh, notes }, edits];
  }
  if (!hasParts(fresh.notes) || edits.added.every((note) => note.part)) return [fresh, edits];
  const pitched = fresh.notes.filter((note) => !isDrum(note));
  const added = edits.added.map((note) => {
    // A second away counts as much as an octave.
    const distance = (/** @type {Note} */ other) =>
      Math.abs(other.onset - note.onset) + Math.abs(other.midi - note.midi) / 12;
    return note.part ? note : { ...note, part: least(pitched, distance)?.part };
  });
  return [fresh, { ...edits, added }];
}
