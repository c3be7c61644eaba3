// Everything that the user can do, with its buttons and keys. The list under "?" is made of this.

import { $, attempt, typed } from "./dom.js";
import * as edit from "./editing.js";
import { letGo } from "./gestures.js";
import { toggleMicrophone } from "./listening.js";
import { addBeat, double, halve, moveBeat, nearestBeat, removeBeat, setDownbeat } from "./model/beats.js";
import { move, moveEnds, moveStarts, split, transpose } from "./model/changes.js";
import { UNEDITED } from "./model/edits.js";
import { changeBeats, findBars, tap, toggleClick } from "./panels/bars.js";
import { findChords, nextChord, typeChord } from "./panels/chords.js";
import { showFormats } from "./panels/formats.js";
import { nextWay } from "./panels/instruments.js";
import { toggleScore } from "./panels/score.js";
import { toggleOutlines } from "./panels/tools.js";
import { exportAs, exportRecipe, replaceEdits } from "./song.js";
import { player, roll, session, view } from "./state.js";
import * as play from "./transport.js";

/** @import {Command} from "./keys.js" */
/** @import {Beats} from "./model/beats.js" */

const NUDGE = 0.02; // seconds

/** @type {(id: string) => () => void} */
const dialog = (id) => () => typed(id, HTMLDialogElement).showModal();
/** @type {(id: string) => () => void} */
const focus = (id) => () => {
  const control = $(id);
  control.focus();
  if (control instanceof HTMLInputElement) control.select();
};
/** @type {(steps: number) => () => void} */
const shift = (steps) => () => edit.change((notes) => transpose(notes, steps));
/** @type {(how: typeof move, sign: number) => () => void} */
const nudge = (how, sign) => () => edit.change((notes) => how(notes, sign * NUDGE, view.duration));
/** @type {(how: (beats: Beats, index: number) => Beats) => () => void} */
const atCursor = (how) => () => changeBeats((beats) => how(beats, nearestBeat(beats, player.time)));
/** @type {(factor: number) => () => void} */
const zoom = (factor) => () =>
  view.zoom(factor, view.shows(roll.cursor) ? roll.cursor : view.start + view.span / 2);
/** @type {(factor: number) => () => void} */
const zoomPitches = (factor) => () =>
  view.zoomPitches(factor, session.selected.at(-1)?.midi ?? view.bottom + view.pitches / 2);

function escape() {
  if (document.activeElement === roll.canvas) session.select([]);
  letGo();
  roll.canvas.focus();
}

/** @type {Command[]} */
export const ANYTIME = [
  ["Open a recording, or notes for it", ["#open #welcome-open o", () => $("file").click()]],
  ["Microphone", ["#microphone #welcome-microphone #stop m", () => attempt(toggleMicrophone)]],
  ["This list", ["#show-keys ?", dialog("keys")]],
];

/** @type {Record<string, Command[]>} */
export const GROUPS = {
  Select: [
    ["Previous, next note", ["arrowleft", () => edit.step(-1, 0)], ["arrowright", () => edit.step(1, 0)]],
    ["Note above, below", ["arrowup", () => edit.step(0, 1)], ["arrowdown", () => edit.step(0, -1)]],
    [
      "The same, keeping the selection",
      ["ctrl+arrowleft", () => edit.step(-1, 0, true)],
      ["ctrl+arrowright", () => edit.step(1, 0, true)],
    ],
    ["", ["ctrl+arrowup", () => edit.step(0, 1, true)], ["ctrl+arrowdown", () => edit.step(0, -1, true)]],
    ["All, none", ["ctrl+a", () => session.select(session.notes)], ["escape", escape]],
    [
      "Next, previous doubtful note",
      ["#doubt g", () => edit.nextDoubt(1)],
      ["shift+g", () => edit.nextDoubt(-1)],
    ],
    ["Next, previous outline", ["f", () => edit.nextOutline(1)], ["shift+f", () => edit.nextOutline(-1)]],
    ["Show or hide outlines", ["#outlines h", toggleOutlines]],
  ],
  Edit: [
    ["Add a note at the cursor", ["#add n", () => edit.add(player.time)]],
    ["Keep, delete", ["#keep enter", edit.keep], ["#delete delete backspace shift+delete", edit.remove]],
    ["Semitone up, down", ["#up alt+arrowup", shift(1)], ["#down alt+arrowdown", shift(-1)]],
    ["Octave up, down", ["#octave-up shift+arrowup", shift(12)], ["#octave-down shift+arrowdown", shift(-12)]],
    ["Earlier, later", ["alt+arrowleft", nudge(move, -1)], ["alt+arrowright", nudge(move, 1)]],
    ["Start earlier, later", ["q", nudge(moveStarts, -1)], ["w", nudge(moveStarts, 1)]],
    ["End earlier, later", [",", nudge(moveEnds, -1)], [".", nudge(moveEnds, 1)]],
    [
      "Split at the cursor or in half, join",
      ["#split s", () => edit.change((notes) => split(notes, player.time))],
      ["#join j", edit.joinSelected],
    ],
    ["Copy, paste at the cursor", ["#copy ctrl+c", edit.copy], ["#paste ctrl+v", edit.paste]],
    ["Snap to the beats", ["#snap a", edit.toggleSnap]],
    ["Next part, choose a part", ["p", edit.nextPart], ["shift+p", focus("part")]],
    [
      "Undo, redo",
      ["#undo ctrl+z", () => edit.travel(true)],
      ["#redo ctrl+y ctrl+shift+z", () => edit.travel(false)],
    ],
    ["Start over", ["#start-over shift+r", () => replaceEdits(UNEDITED)]],
  ],
  Play: [
    ["Play or pause", ["#play space", play.togglePlaying]],
    [
      "Hear the original, notes, both",
      ["1", () => play.hear("original")],
      ["2", () => play.hear("notes")],
      ["3", () => play.hear("both")],
    ],
    ["Hear the selected notes of the original", ["4", () => play.hear("selected")]],
    [
      "Move the cursor",
      ["shift+arrowleft", () => play.seek(player.time - view.span / 40)],
      ["shift+arrowright", () => play.seek(player.time + view.span / 40)],
    ],
    ["Previous, next page", ["pageup", () => play.turnPage(-1)], ["pagedown", () => play.turnPage(1)]],
    ["Go to the start, the end", ["home", () => play.seek(0)], ["end", () => play.seek(view.duration)]],
    ["Loop; from here, to here", ["#loop l", play.toggleLoop], ["(", play.startLoop], [")", play.endLoop]],
    ["Slower, faster", ["<", () => play.changeSpeed(-1)], [">", () => play.changeSpeed(1)]],
    [
      "Mute, solo the last note's part",
      ["u", () => session.toggleMute(session.part)],
      ["shift+u", () => session.toggleSolo(session.part)],
    ],
  ],
  Bars: [
    ["Find the bars", ["#find-bars b", () => attempt(findBars)]],
    [
      "Move the nearest beat to the cursor",
      ["t", atCursor((beats, index) => moveBeat(beats, index, player.time))],
    ],
    [
      "Add, remove a beat",
      ["y", () => changeBeats((beats) => addBeat(beats, player.time))],
      ["shift+y", atCursor(removeBeat)],
    ],
    [
      "Downbeat; only from here on",
      ["#downbeat x", atCursor(setDownbeat)],
      ["shift+x", atCursor((beats, index) => setDownbeat(beats, index, index))],
    ],
    [
      "Halve, double the tempo",
      ["#halve /", () => changeBeats(halve)],
      ["#double *", () => changeBeats(double)],
    ],
    ["Type, tap the tempo", ["i", focus("tempo")], ["#tap shift+t", tap]],
    ["Hear a click on each beat", ["#click c", toggleClick]],
    ["Choose the metre, the key", ["shift+b", focus("metre")], ["k", focus("key")]],
    ["Show or hide the score", ["#show-score v", toggleScore]],
  ],
  "Chords and instruments": [
    ["Find the chords", ["#find-chords shift+c", () => attempt(findChords)]],
    ["Hear the next, previous chord", ["z", () => nextChord(1)], ["shift+z", () => nextChord(-1)]],
    ["Type the chord at the cursor", ["shift+k", typeChord]],
    ["Name the instruments", ["shift+i", focus("instruments")]],
    ["Move a note to its next string or player", ["shift+s", () => attempt(nextWay)]],
  ],
  "View and files": [
    [
      "Zoom in, out, to all",
      ["#zoom-in + =", zoom(1.6)],
      ["#zoom-out -", zoom(1 / 1.6)],
      ["#zoom-all 0", () => view.fit(session.notes, view.duration)],
    ],
    ["Zoom the pitches in, out", ["]", zoomPitches(1.3)], ["[", zoomPitches(1 / 1.3)]],
    [
      "Download the MIDI, the recipe",
      ["#save-midi d", () => attempt(() => exportAs(".mid"))],
      ["#save-recipe shift+d", () => attempt(exportRecipe)],
    ],
    ["Print or export", ["#show-formats e", showFormats]],
    ["Choose the recipe", ["r", focus("recipe")]],
    ...ANYTIME,
  ],
};
