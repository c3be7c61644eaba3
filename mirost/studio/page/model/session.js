// The page's state for one song: its transcription, the edits with their history, and what is
// selected or muted. It knows nothing of the browser.

import { UNEDITED, applyEdits, deleteNotes, replaceNotes, stillOpen } from "./edits.js";
import { Lanes, byOnset } from "./notes.js";

/** @import {Edits, Piece} from "./edits.js" */
/** @import {Note} from "./notes.js" */

/** @typedef {Note & {reason: string}} Doubt */
/** @typedef {{faint: Note[], doubts: Doubt[]}} Hints */

const HISTORY = 500; // steps that can be undone
const USUAL_PARTS = ["voice", "other", "bass", "drums"];

/** Sends the events "notes", "selection" and "hints", and "edits" when there is something to store. */
export class Session extends EventTarget {
  /** @type {Piece} */
  transcription = { notes: [] };
  edits = UNEDITED;
  /** @type {Piece} The transcription with the edits: what is exported. */
  piece = this.transcription;
  /** @type {Note[]} The piece's notes but for those of muted parts: what is seen and heard. */
  notes = [];
  /**
   * Among `notes`, or one of `faint`. The last is where the arrow keys go on from.
   * @type {Note[]}
   */
  selected = [];
  /** @type {Set<string>} Notes without a part are in the part "". */
  muted = new Set();
  /** The part of the note last selected, which new notes get. */
  part = "";

  /** @type {Hints} */
  #hints = { faint: [], doubts: [] };
  /** @type {Note[] | null} */
  #faint = null;
  /** @type {{note?: Note, rank: number, reason: string}[] | null} */
  #doubts = null;
  #lanes = new Lanes([]);
  #doubt = -1;
  /** @type {{edits: Edits, selected: Note[]}[]} */
  #past = [];
  /** @type {{edits: Edits, selected: Note[]}[]} */
  #future = [];

  /**
   * Begin anew, with no history.
   * @type {(transcription: Piece, edits: Edits) => void}
   */
  restore(transcription, edits) {
    [this.#past, this.#future, this.edits, this.selected, this.part] = [[], [], edits, [], ""];
    this.muted.clear();
    this.transcribe(transcription);
  }

  /**
   * Lay the same edits over other notes.
   * @type {(transcription: Piece) => void}
   */
  transcribe(transcription) {
    [this.transcription, this.#hints] = [transcription, { faint: [], doubts: [] }];
    this.#refresh(this.selected);
  }

  /** @param {Hints} hints */
  set hints(hints) {
    [this.#hints, this.#faint, this.#doubts, this.#doubt] = [hints, null, null, -1];
    this.#changed("hints");
  }

  /** The notes that nearly passed the threshold, and are not in the piece. */
  get faint() {
    return (this.#faint ??= this.#heard(stillOpen(this.#hints.faint, this.piece, this.edits)));
  }

  /** The doubtful notes that the user has not dealt with, the least sure first. */
  get doubts() {
    return (this.#doubts ??= this.#hints.doubts
      .map((doubt, rank) => ({ note: this.#lanes.twin(doubt), rank, reason: doubt.reason }))
      .filter(({ note }) => note && !note.edited));
  }

  /** @param {Note} note */
  doubtAbout(note) {
    return this.doubts.find((doubt) => doubt.note === note)?.reason;
  }

  /** The parts that have notes. */
  get parts() {
    const names = new Set(this.piece.notes.map((note) => note.part ?? ""));
    const place = (/** @type {string} */ name) => USUAL_PARTS.indexOf(name) + 1 || 9;
    return [...names].sort((one, other) => place(one) - place(other) || one.localeCompare(other));
  }

  /** The parts that a note can be given. */
  get offeredParts() {
    return [...new Set([...USUAL_PARTS, ...this.parts])].filter(Boolean);
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  /** @type {(notes: Note[]) => void} */
  select(notes) {
    this.selected = notes;
    if (notes.length) this.part = notes.at(-1)?.part ?? "";
    this.#changed("selection");
  }

  /**
   * The next or previous doubtful note, round and round.
   * @type {(step: number) => Note | undefined}
   */
  nextDoubt(step) {
    const doubts = step > 0 ? this.doubts : [...this.doubts].reverse();
    const next = doubts.find(({ rank }) => (rank - this.#doubt) * step > 0) ?? doubts[0];
    this.#doubt = next?.rank ?? -1;
    return next?.note;
  }

  /**
   * The fresh notes become the selection.
   * @type {(old: Note[], fresh: Note[]) => void}
   */
  replace(old, fresh) {
    if (fresh.length) this.#commit(replaceNotes(this.edits, old, fresh), fresh);
    else if (old.length) this.#commit(deleteNotes(this.transcription, this.edits, old), []);
  }

  /**
   * Of the selected notes.
   * @type {(change: (notes: Note[]) => Note[]) => void}
   */
  change(change) {
    const old = [...this.selected].sort(byOnset);
    const fresh = change(old);
    if (old.length && fresh !== old) this.replace(old, fresh);
  }

  /**
   * Of anything but single notes.
   * @type {(changes: Partial<Edits>) => void}
   */
  amend(changes) {
    this.#commit({ ...this.edits, ...changes }, this.selected);
  }

  undo() {
    this.#travel(this.#past, this.#future);
  }

  redo() {
    this.#travel(this.#future, this.#past);
  }

  /** @param {string} part */
  toggleMute(part) {
    if (!this.muted.delete(part)) this.muted.add(part);
    this.#refresh(this.selected);
  }

  /** @param {string} part */
  isSolo(part) {
    return this.muted.size > 0 && this.parts.every((name) => this.muted.has(name) === (name !== part));
  }

  /** @param {string} part */
  toggleSolo(part) {
    this.muted = new Set(this.isSolo(part) ? [] : this.parts.filter((name) => name !== part));
    this.#refresh(this.selected);
    this.part = part;
  }

  /** @type {(edits: Edits, selected: Note[]) => void} */
  #commit(edits, selected) {
    this.#past = [...this.#past.slice(1 - HISTORY), { edits: this.edits, selected: this.selected }];
    [this.#future, this.edits] = [[], edits];
    this.#refresh(selected);
    this.#changed("edits");
  }

  /** @param {{edits: Edits, selected: Note[]}[]} from @param {typeof from} to */
  #travel(from, to) {
    const step = from.pop();
    if (!step) return;
    to.push({ edits: this.edits, selected: this.selected });
    this.edits = step.edits;
    this.#refresh(step.selected);
    this.#changed("edits");
  }

  /** @param {Note[]} selected */
  #refresh(selected) {
    this.piece = applyEdits(this.transcription, this.edits);
    [this.notes, this.#faint, this.#doubts] = [this.#heard(this.piece.notes), null, null];
    this.#lanes = new Lanes(this.notes);
    this.#changed("notes");
    this.select(
      [...new Set(selected.map((note) => this.#lanes.twin(note)))].filter((note) => note !== undefined),
    );
  }

  /** @param {string} what */
  #changed(what) {
    this.dispatchEvent(new Event(what));
  }

  /** @param {Note[]} notes */
  #heard(notes) {
    return this.muted.size ? notes.filter((note) => !this.muted.has(note.part ?? "")) : notes;
  }
}
