// The page's state for one song: its transcription, the edits with their history, and what is
// selected or muted. It knows nothing of the browser.

import { UNEDITED, applyEdits, deleteNotes, replaceNotes, stillOpen } from "./edits.js";
import { Lanes, byOnset } from "./notes.js";
import { reconcileParts } from "./parts.js";
import { makeRoom } from "./passages.js";

/** @import {Edits, Piece} from "./edits.js" */
/** @import {Note} from "./notes.js" */

/** @typedef {Note & {reason: string}} Doubt */
/** @typedef {{faint: Note[], doubts: Doubt[], reason?: string}} Hints The `reason` is for the faint notes. */
/** @typedef {Record<string, string | number | boolean>} Settings */

/**
 * @typedef {object} Step A state that undo or redo returns to.
 * @property {Edits} edits
 * @property {Note[]} selected
 * @property {[Piece, Settings]} [heard] Only where the recipe was changed.
 */

const HISTORY = 500; // steps that can be undone
/** @type {Hints} Until the server has worked them out. */
const NO_HINTS = { faint: [], doubts: [] };
const USUAL_PARTS = ["voice", "other", "bass", "drums"];

/**
 * Sends the events "notes", "selection" and "hints", "edits" when there is something to store, and
 * "settings" when undo or redo has changed the recipe.
 */
export class Session extends EventTarget {
  /** @type {Piece} */
  transcription = { notes: [] };
  /** @type {Settings} Those that gave the transcription. */
  settings = {};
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
  #hints = NO_HINTS;
  /** @type {Note[] | null} */
  #faint = null;
  /** @type {{note: Note, reason: string}[] | null} */
  #doubts = null;
  #lanes = new Lanes([]);
  /** @type {Step[]} */
  #past = [];
  /** @type {Step[]} */
  #future = [];

  /**
   * Begin anew, with no history.
   * @type {(transcription: Piece, edits: Edits, settings?: Settings) => void}
   */
  restore(transcription, edits, settings = {}) {
    [this.#past, this.#future, this.edits, this.part] = [[], [], edits, ""];
    this.muted.clear();
    this.#hear(transcription, settings);
    this.#refresh([]);
  }

  /**
   * Lay the same edits over other notes. A change of the recipe is a step that can be undone.
   * @type {(transcription: Piece, settings?: Settings) => void}
   */
  transcribe(transcription, settings = this.settings) {
    if (settings.recipe !== this.settings.recipe) this.#remember([this.transcription, this.settings]);
    [transcription, this.edits] = reconcileParts(this.transcription, transcription, this.edits);
    this.#hear(transcription, settings);
    this.#refresh(this.selected);
  }

  get faintReason() {
    return this.#hints.reason ?? "Nearly heard.";
  }

  get hasHints() {
    return this.#hints !== NO_HINTS;
  }

  /** @param {Hints} hints */
  set hints(hints) {
    [this.#hints, this.#faint, this.#doubts] = [hints, null, null];
    this.#changed("hints");
  }

  /** The notes that nearly passed the threshold, and are not in the piece. */
  get faint() {
    return (this.#faint ??= this.#heard(stillOpen(this.#hints.faint, this.piece, this.edits)));
  }

  /** The doubtful notes of the parts that are shown which the user has not dealt with, in time. */
  get doubts() {
    return (this.#doubts ??= this.#hints.doubts
      .flatMap((doubt) => {
        const note = this.#lanes.twin(doubt);
        return note && !note.edited ? [{ note, reason: doubt.reason }] : [];
      })
      .sort((one, other) => byOnset(one.note, other.note)));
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
   * The next or previous doubtful note from the cursor, round and round.
   * @type {(step: number, cursor?: number) => Note | undefined}
   */
  nextDoubt(step, cursor = 0) {
    const notes = this.doubts.map(({ note }) => note);
    const current = notes.findIndex((note) => note === this.selected.at(-1));
    if (current >= 0) return notes.at((current + step) % notes.length);
    if (step > 0) return notes.find((note) => note.onset >= cursor) ?? notes[0];
    return notes.findLast((note) => note.onset < cursor) ?? notes.at(-1);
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
   * Add notes, for which those of a voice or a bass make room. They become the selection.
   * @type {(fresh: Note[]) => void}
   */
  insert(fresh) {
    const { covered, shortened } = makeRoom(this.piece.notes, fresh);
    const cleared = deleteNotes(this.transcription, this.edits, covered);
    this.#commit(replaceNotes(cleared, [], [...shortened, ...fresh]), fresh);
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

  /** @param {Step["heard"]} [heard] */
  #remember(heard) {
    this.#past = [...this.#past.slice(1 - HISTORY), { edits: this.edits, selected: this.selected, heard }];
    this.#future = [];
  }

  /** @type {(transcription: Piece, settings: Settings) => void} */
  #hear(transcription, settings) {
    [this.transcription, this.settings, this.#hints] = [transcription, settings, NO_HINTS];
  }

  /** @type {(edits: Edits, selected: Note[]) => void} */
  #commit(edits, selected) {
    this.#remember();
    this.edits = edits;
    this.#refresh(selected);
    this.#changed("edits");
  }

  /** @param {Step[]} from @param {Step[]} to */
  #travel(from, to) {
    const step = from.pop();
    if (!step) return;
    to.push({
      edits: this.edits,
      selected: this.selected,
      heard: step.heard && [this.transcription, this.settings],
    });
    this.edits = step.edits;
    if (step.heard) this.#hear(...step.heard);
    this.#refresh(step.selected);
    if (step.heard) this.#changed("settings");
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
