// The edits that keys, buttons and the mouse share, with the sound and the scrolling that go with them.

import { attempt, press, say } from "./dom.js";
import { snap } from "./model/beats.js";
import { assign, join, own } from "./model/changes.js";
import { DRUMS, isDrum, least, neighbour, samePart } from "./model/notes.js";
import { copiesAt } from "./model/passages.js";
import { findBars } from "./panels/bars.js";
import { latest } from "./server/requests.js";
import { abandonRecipe, askSong } from "./song.js";
import { player, roll, session, view } from "./state.js";
import { seek } from "./transport.js";

/** @import {Note} from "./model/notes.js" */

/** @type {Note[]} */
let copied = [];
let snapping = false;

/** Bring the last selected note into sight, unless the view is following the music. */
function reveal() {
  const note = session.selected.at(-1);
  if (!note || player.playing) return;
  const inSight = note.offset > view.start && note.onset < view.start + view.span;
  view.reveal(inSight ? view.start : note.onset, isDrum(note) ? undefined : note.midi);
}

function present() {
  reveal();
  for (const note of session.selected.slice(-1)) player.audition(note);
}

/**
 * Select a note, and go there.
 * @type {(note: Note | undefined, others?: Note[]) => void}
 */
export function visit(note, others = []) {
  if (!note) return;
  session.select([...others.filter((other) => other !== note), note]);
  if (!player.playing) seek(note.onset);
  present();
}

/** @type {(later: number, higher: number, extend?: boolean) => void} */
export function step(later, higher, extend = false) {
  const { notes, selected } = session;
  const from = selected.at(-1);
  const ahead = () => notes.find((note) => note.onset >= roll.cursor) ?? notes.at(-1);
  if (from && notes.includes(from)) visit(neighbour(notes, from, later, higher), extend ? selected : []);
  else visit(later < 0 ? (notes.findLast((note) => note.onset < roll.cursor) ?? ahead()) : ahead());
}

/** @param {(notes: Note[]) => Note[]} how */
export function change(how) {
  if (!session.selected.length) return say("Select a note first.");
  session.change(how);
  present();
}

export const remove = () => change(() => []);
/** Accept an outline, or vouch for a doubtful note. */
export const keep = () => change((notes) => notes.map((note) => own(note)));

/** A single note is joined to the next of its pitch, if that follows within a second. */
export function joinSelected() {
  const [note, second] = session.selected;
  const next =
    note &&
    !second &&
    session.notes.find(
      (one) =>
        one.onset > note.onset && one.onset < note.offset + 1 && one.midi === note.midi && samePart(one, note),
    );
  if (next) session.select([note, next]);
  change(join);
}

export function copy() {
  if (!session.selected.length) return say("Select a note first.");
  copied = session.selected;
  say("Copied. Paste puts the first at the cursor.");
}

export function paste() {
  if (!copied.length) return say("Copy some notes first.");
  const copies = copiesAt(copied, onGrid(player.time), session.piece.beats);
  const fitting = copies.filter((note) => note.onset < view.duration);
  if (!fitting.length) return say("The recording ends here; put the cursor earlier.");
  for (const note of fitting) session.muted.delete(note.part ?? "");
  session.insert(fitting);
}

export function toggleSnap() {
  press("snap", (snapping = !snapping));
  if (snapping && !session.piece.beats) attempt(findBars);
}

/**
 * Where a note that is put at a time lands.
 * @type {(time: number) => number}
 */
export const onGrid = (time) => (snapping && session.piece.beats ? snap(session.piece.beats, time) : time);

/** @param {string} part */
export function givePart(part) {
  session.muted.delete(part); // or the notes would vanish
  change((notes) => assign(notes, part));
}

export function nextPart() {
  // Not the drums, which would cost a note its pitch on its way to the next part.
  const parts = session.offeredParts.filter((part) => part !== DRUMS);
  givePart(parts[(parts.indexOf(session.part) + 1) % parts.length]);
}

/**
 * Add a note where the activations have one near a time. Without a pitch, take the strongest that
 * no note there explains.
 * @type {(time: number, midi?: number, drum?: boolean) => Promise<void>}
 */
export function add(time, midi, drum = session.part === DRUMS) {
  const heard = session.parts.filter((name) => name !== DRUMS && !session.muted.has(name));
  const part = drum ? DRUMS : heard.includes(session.part) ? session.part : (heard[0] ?? "");
  const near = session.piece.notes.filter(
    (note) => (note.part ?? "") === part && note.offset > time - 2 && note.onset < time + 2,
  );
  return attempt(async () => {
    const taken = near
      .filter((note) => note.onset < time + 0.08 && note.offset > time + 0.03)
      .map((note) => note.midi);
    const query = { time, part, taken: taken.join(), ...(midi !== undefined && { midi }) };
    /** @type {Note} */
    const note = await (await askSong("fit", query, latest(`fit ${time}`))).json();
    const velocity = least(near, (other) => Math.abs(other.onset - time))?.velocity ?? 80;
    // It fills a gap, and takes nothing from the notes to either side.
    const lane = session.piece.notes.filter(
      (other) => other.midi === note.midi && samePart(other, { ...note, part }),
    );
    const onset = Math.max(note.onset, lane.findLast((other) => other.offset <= time)?.offset ?? 0);
    const offset = Math.min(
      Math.max(note.offset, onset + 0.05),
      lane.find((other) => other.onset > Math.max(onset, time))?.onset ?? Infinity,
    );
    session.insert([own(note, { onset, offset, velocity, part: part || undefined })]);
    present();
  });
}

/** @param {number} by */
export function nextDoubt(by) {
  if (!session.hasHints) return say("The doubts are still being worked out; try again in a moment.");
  const note = session.nextDoubt(by, roll.cursor);
  if (note) visit(note);
  else say("No doubtful notes are left in the parts that are shown.");
}

/** @param {number} by */
export function nextOutline(by) {
  const { faint } = roll;
  const now = faint.indexOf(session.selected[0]);
  const ahead =
    by > 0
      ? faint.find((note) => note.onset >= roll.cursor)
      : faint.findLast((note) => note.onset < roll.cursor);
  if (faint.length) visit((now < 0 ? ahead : faint[now + by]) ?? faint.at(by > 0 ? 0 : -1));
  else say("No outlines are shown.");
}

/** @param {boolean} back */
export function travel(back) {
  if (back && abandonRecipe()) return;
  if (back) session.undo();
  else session.redo();
  reveal();
}
