// The mouse and touch on the roll. What a press lands on decides what a click or a drag does.

import { add, keep, onGrid, remove } from "./editing.js";
import { addBeat, moveBeat, nearestBeat, removeBeat, setDownbeat } from "./model/beats.js";
import { move, moveEnds, moveStarts, split, transpose } from "./model/changes.js";
import { chordAt } from "./model/chords.js";
import { isDrum } from "./model/notes.js";
import { changeBeats } from "./panels/bars.js";
import { soundChord, typeChord } from "./panels/chords.js";
import { CHORDS, KEYS, RULER } from "./roll/view.js";
import { mode, player, roll, session, view } from "./state.js";
import { point, setLoop } from "./transport.js";

/** @import {Note} from "./model/notes.js" */

/**
 * @typedef {object} Gesture
 * @property {string} cursor
 * @property {() => void} [press]
 * @property {(x: number, y: number) => void} [drag]
 * @property {() => void} [drop]
 * @property {() => void} [click]
 * @property {() => void} [doubleClick]
 * @property {() => void} [rightClick]
 */

const SLACK = 4; // pixels that a click may slip
const EDGE = 6; // pixels at a note's ends that resize it

/** @type {(event: MouseEvent, x: number, y: number) => Gesture} */
function gestureAt(event, x, y) {
  if (x < KEYS || event.button === 1) return scrolling(x, y);
  if (y < RULER) return onRuler(x);
  if (y < view.top) return view.hasChords && y > view.top - CHORDS ? onChords(x) : onBeats(x);
  const direct = roll.noteAt(roll.notes, x, y, 0.5);
  const outline = direct ? undefined : roll.noteAt(roll.faint, x, y, 1);
  if (outline) return onOutline(outline, onNothing(event, x, y));
  const note = direct ?? roll.noteAt(roll.notes, x, y, 2);
  return note ? onNote(event, note, x, y) : onNothing(event, x, y);
}

/** @type {(x: number, y: number) => Gesture} */
function scrolling(x, y) {
  const [time, pitch] = [view.time(x), view.pitch(y)];
  return { cursor: "grab", drag: (x, y) => view.pan(time - view.time(x), pitch - view.pitch(y)) };
}

/** @type {(x: number) => Gesture} */
function onRuler(x) {
  const edge = roll.loop?.findIndex((time) => Math.abs(view.x(time) - x) < EDGE) ?? -1;
  const anchor = roll.loop && edge >= 0 ? roll.loop[1 - edge] : view.time(x);
  return {
    cursor: edge < 0 ? "text" : "ew-resize",
    click: () => point(view.time(x)),
    drag: (x) => (roll.draft = { loop: [Math.min(anchor, view.time(x)), Math.max(anchor, view.time(x))] }),
    drop: () => setLoop(roll.draft.loop ?? null),
  };
}

/** @type {(x: number) => Gesture} */
function onBeats(x) {
  const { beats } = roll;
  const index = beats ? nearestBeat(beats, view.time(x)) : 0;
  if (!beats || Math.abs(view.x(beats.time[index]) - x) > EDGE) {
    return { ...onRuler(x), doubleClick: () => changeBeats((beats) => addBeat(beats, view.time(x))) };
  }
  return {
    cursor: "col-resize",
    click: () => point(beats.time[index]),
    drag: (x) => (roll.draft = { beats: moveBeat(beats, index, view.time(x)) }),
    drop: () => changeBeats((beats) => roll.draft.beats ?? beats),
    doubleClick: () => changeBeats((beats) => setDownbeat(beats, index)),
    rightClick: () => changeBeats((beats) => removeBeat(beats, index)),
  };
}

/** @type {(x: number) => Gesture} */
function onChords(x) {
  const [start = view.time(x)] = chordAt(roll.chords, view.time(x)) ?? [];
  return { cursor: "pointer", click: () => (point(start), soundChord(start)), doubleClick: typeChord };
}

/** @type {(outline: Note, otherwise: Gesture) => Gesture} */
function onOutline(outline, otherwise) {
  const having = (/** @type {() => void} */ action) => () => (session.select([outline]), action());
  return {
    ...otherwise,
    cursor: "copy",
    click: having(keep),
    rightClick: having(remove),
    doubleClick: undefined,
  };
}

/** @type {(event: MouseEvent, note: Note, x: number, y: number) => Gesture} */
function onNote(event, note, x, y) {
  const { left, right } = view.place(note);
  const edge = isDrum(note) ? -Infinity : Math.min(EDGE, (right - left) / 4);
  const grip = x > right - edge ? "end" : x < left + edge ? "start" : "body";
  const [before, time] = [session.selected, view.time(x)];
  const others = before.filter((other) => other !== note && !roll.faint.includes(other));
  const extend = event.shiftKey || event.ctrlKey || event.metaKey;
  let [steps, freed] = [0, false];

  /** @type {(toX: number, toY: number) => Note[]} */
  function dragged(toX, toY) {
    const gripped = grip === "end" ? note.offset : note.onset;
    const seconds = onGrid(gripped + view.time(toX) - time) - gripped;
    if (grip === "end") return moveEnds(session.selected, seconds, view.duration);
    if (grip === "start") return moveStarts(session.selected, seconds);
    const rows = Math.round((y - toY) / (isDrum(note) ? view.drumRow : view.row));
    if (rows !== steps) player.audition(transpose([note], (steps = rows))[0]);
    freed ||= Math.abs(toX - x) > 2 * SLACK; // a hand that wants another pitch also slips sideways
    return transpose(move(session.selected, freed ? seconds : 0, view.duration), rows);
  }

  return {
    cursor: event.altKey ? "crosshair" : grip === "body" ? "pointer" : "ew-resize",
    press() {
      session.select([...(extend || before.includes(note) ? others : []), note]);
      player.audition(note);
    },
    click() {
      if (extend) return before.includes(note) ? session.select(others) : undefined;
      if (event.altKey) return session.replace([note], split([note], time));
      if (others.length) session.select([note]);
      if (!player.playing) point(Math.max(note.onset, view.start));
    },
    drag: (x, y) => (roll.draft = { notes: dragged(x, y) }),
    drop: () => session.change((notes) => roll.draft.notes ?? notes),
    rightClick: remove,
  };
}

/** @type {(event: MouseEvent, x: number, y: number) => Gesture} */
function onNothing(event, x, y) {
  const kept = event.shiftKey || event.ctrlKey || event.metaKey ? session.selected : [];
  const drum = y > view.floor;
  /** @type {Gesture} */
  const selecting = {
    cursor: "",
    drag(toX, toY) {
      /** @type {import("./roll/roll.js").Box} */
      const box = [Math.min(x, toX), Math.min(y, toY), Math.max(x, toX), Math.max(y, toY)];
      roll.draft = { box };
      roll.selected = [...new Set([...kept, ...roll.notesIn(event.altKey ? roll.faint : roll.notes, box)])];
    },
    drop: () => session.select(roll.selected),
  };
  return {
    ...(event instanceof PointerEvent && event.pointerType === "touch" ? scrolling(x, y) : selecting),
    click: () => (session.select(kept), point(view.time(x))),
    doubleClick: () => add(view.time(x), drum ? view.drum(y) : Math.round(view.pitch(y)), drum),
  };
}

/**
 * @template {"pointerdown" | "pointermove" | "pointerup" | "pointercancel" | "dblclick" | "contextmenu" | "wheel"} Type
 * @param {HTMLElement} target
 * @param {Type} type
 * @param {(event: HTMLElementEventMap[Type], x: number, y: number) => void} handle
 */
function listen(target, type, handle) {
  target.addEventListener(type, (event) => {
    if (mode() !== "song") return;
    const { left, top } = target.getBoundingClientRect();
    handle(event, event.clientX - left, event.clientY - top);
    if (event.buttons || type !== "pointermove") roll.redraw();
  });
}

const { canvas } = roll;
const strip = roll.overview.canvas;
/** @type {{gesture: Gesture, x: number, y: number, dragged: boolean} | null} */
let held = null;

/** End a drag, with no effect unless it was dropped. */
export function letGo() {
  [held, roll.draft, roll.selected] = [null, {}, session.selected];
}

listen(canvas, "pointerdown", (event, x, y) => {
  canvas.setPointerCapture(event.pointerId);
  held = { gesture: gestureAt(event, x, y), x, y, dragged: false };
  held.gesture.press?.();
});
listen(canvas, "pointermove", (event, x, y) => {
  if (held && (held.dragged ||= Math.hypot(x - held.x, y - held.y) > SLACK)) held.gesture.drag?.(x, y);
  canvas.style.cursor = (held?.gesture ?? gestureAt(event, x, y)).cursor;
});
listen(canvas, "pointerup", (event) => {
  held?.gesture[held.dragged ? "drop" : event.button === 2 ? "rightClick" : "click"]?.();
  letGo();
});
listen(canvas, "pointercancel", letGo);
listen(canvas, "contextmenu", (event) => event.preventDefault());
listen(canvas, "dblclick", (event, x, y) => gestureAt(event, x, y).doubleClick?.());
listen(canvas, "wheel", (event, x, y) => {
  event.preventDefault();
  const [across, down] = [event.deltaX, event.deltaY];
  const factor = Math.exp(-down * (event.ctrlKey ? 0.008 : 0.002)); // a pinch comes with Ctrl
  if (x < KEYS && !event.altKey) view.pan(0, -down / 40);
  else if (event.shiftKey || Math.abs(across) > Math.abs(down))
    view.pan(((across || down) / view.width) * view.span);
  else if (event.altKey) view.zoomPitches(factor, view.pitch(y));
  else view.zoom(factor, view.time(x));
});
for (const type of /** @type {const} */ (["pointerdown", "pointermove"])) {
  listen(strip, type, (event, x) => {
    if (!event.buttons) return;
    strip.setPointerCapture(event.pointerId);
    view.pan((x / strip.clientWidth) * view.duration - view.span / 2 - view.start);
  });
}
session.addEventListener("notes", letGo); // what was held is no more
