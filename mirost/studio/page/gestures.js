// The mouse and touch on the roll: click to choose or seek, drag to move, wheel to zoom.

import { RULER } from "./view.js";

export function watchPointer(roll, { enabled, choose, seek }) {
  const { canvas, overview, view } = roll;
  let held = null;

  const on = (target, type, handle) =>
    target.addEventListener(type, (event) => {
      if (!enabled()) return;
      handle(event, event.offsetX, event.offsetY);
      roll.redraw();
    });

  on(canvas, "pointerdown", (event, x, y) => {
    if (event.button) return;
    canvas.setPointerCapture(event.pointerId);
    held = { x, y, dragged: false };
  });
  on(canvas, "pointermove", (_, x, y) => {
    if (held && (held.dragged || Math.hypot(x - held.x, y - held.y) > 4)) {
      view.pan(view.time(held.x) - view.time(x), view.pitch(held.y) - view.pitch(y));
      held = { x, y, dragged: true };
    }
    canvas.style.cursor = held?.dragged ? "grabbing" : roll.noteAt(x, y) ? "pointer" : "";
  });
  on(canvas, "pointerup", (_, x, y) => {
    if (held && !held.dragged) {
      const note = y > RULER ? roll.noteAt(x, y) : null;
      if (note) choose(note);
      else seek(view.time(x));
    }
    held = null;
  });
  on(canvas, "pointercancel", () => (held = null));
  on(canvas, "wheel", (event, x, y) => {
    event.preventDefault();
    const [across, down] = [event.deltaX, event.deltaY];
    const factor = Math.exp(-down * (event.ctrlKey ? 0.008 : 0.002)); // a pinch comes with Ctrl
    if (event.shiftKey || Math.abs(across) > Math.abs(down)) {
      view.pan(((across || down) / view.width) * view.span);
    } else if (event.altKey) view.zoomPitches(factor, view.pitch(y));
    else view.zoom(factor, view.time(x));
  });

  const centre = (event, x) => {
    if (!event.buttons) return;
    overview.setPointerCapture(event.pointerId);
    view.pan((x / overview.clientWidth) * view.duration - view.span / 2 - view.start);
  };
  on(overview, "pointerdown", centre);
  on(overview, "pointermove", centre);
}

/** The note that an arrow key leads to: `later` or `higher` is 1 or -1. */
export function neighbour({ notes, selected, cursor }, later, higher) {
  if (!selected) return notes.find((note) => note.onset >= cursor) ?? notes.at(-1) ?? null;
  if (later) return notes[notes.indexOf(selected) + later] ?? selected;
  const gap = (note) => Math.max(note.onset - selected.onset, selected.onset - note.offset, 0);
  const distance = (note) => Math.abs(note.midi - selected.midi) + 40 * gap(note);
  const beyond = notes.filter((note) => (note.midi - selected.midi) * higher > 0 && gap(note) < 2);
  return beyond.sort((one, other) => distance(one) - distance(other))[0] ?? selected;
}
