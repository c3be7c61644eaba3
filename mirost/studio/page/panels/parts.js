// The parts: their legend with mute and solo, and the choice of one for the selected notes.

import { $, make, typed } from "../dom.js";
import { givePart } from "../editing.js";
import { isDrum } from "../model/notes.js";
import { drawNote } from "../roll/marks.js";
import { begin } from "../roll/paint.js";
import { on, session, view } from "../state.js";

const choice = typed("part", HTMLSelectElement);
/** @type {{part: string, mute: HTMLElement, solo: HTMLElement}[]} */
let rows = [];
let lastMuted = "[]";

function showParts() {
  // A part by itself gets the whole height.
  const muted = JSON.stringify([...session.muted]);
  if (muted !== lastMuted) view.fitPitches(session.notes);
  lastMuted = muted;
  const { parts } = session;
  $("parts").hidden = !parts.some(Boolean) && !session.muted.size;
  // Only for other parts, or a button would lose the keyboard's focus as it is pressed.
  if (JSON.stringify(parts) !== JSON.stringify(rows.map(({ part }) => part))) {
    $("parts").replaceChildren();
    rows = parts.map(addRow);
    choice.replaceChildren(
      make("option", { value: "", hidden: true }, "Part"),
      ...session.offeredParts.map((part) => new Option(part, part)),
    );
  }
  for (const { part, mute, solo } of rows) {
    mute.ariaPressed = String(session.muted.has(part));
    solo.ariaPressed = String(session.isSolo(part));
  }
}

/** @param {string} part */
function addRow(part) {
  const name = part || "no part";
  const mute = make(
    "button",
    { ariaLabel: `Mute ${name}`, title: "Mute and hide", onclick: () => session.toggleMute(part) },
    "M",
  );
  const solo = make(
    "button",
    { ariaLabel: `Solo ${name}`, title: "Solo", onclick: () => session.toggleSolo(part) },
    "S",
  );
  $("parts").append(make("li", {}, swatch({ part }), make("bdi", {}, name), mute, solo));
  return { part, mute, solo };
}

/**
 * A sample of how the notes of a part or a string look.
 * @param {{part: string, string?: number}} kind
 */
export function swatch(kind) {
  const canvas = make("canvas");
  new ResizeObserver(() => {
    const { pen, width, height } = begin(canvas);
    const inset = isDrum(kind) ? width / 2 - 5 : 1;
    const place = { left: inset, right: width - inset, middle: height / 2 };
    drawNote(pen, { onset: 0, offset: 1, midi: 60, velocity: 100, ...kind }, place, 11, false);
  }).observe(canvas);
  return canvas;
}

on("notes", showParts);
on("selection", () => {
  const shared = session.selected.length && session.selected.every((note) => note.part === session.part);
  choice.value = shared ? session.part : "";
});
choice.addEventListener("change", () => givePart(choice.value));
