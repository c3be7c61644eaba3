// The bars in view, engraved beside the roll: a picture for each system, with the selection marked.

import { $, attempt, make, press } from "../dom.js";
import { visit } from "../editing.js";
import { least } from "../model/notes.js";
import { barsAround, excerpt } from "../model/passages.js";
import { clock } from "../roll/paint.js";
import { latest, sending } from "../server/requests.js";
import { askSong } from "../song.js";
import { on, roll, session, view } from "../state.js";
import { seek } from "../transport.js";
import { findBars } from "./bars.js";
import { arranged } from "./instruments.js";

/**
 * @typedef {object} System
 * @property {number} start
 * @property {HTMLImageElement} image
 * @property {HTMLElement} line That holds the image and the marks.
 * @property {{note: import("../model/notes.js").Note, x: number, y: number}[]} heads In shares of the image.
 */

const REACH = 12; // pixels by which a click may miss a head
const PAUSE = 150; // milliseconds without an edit, before the score is engraved anew

const panel = $("score");
/** @type {System[]} */
let systems = [];
let timer = 0;
let stretch = ""; // the bar lines that were last asked for

export function toggleScore() {
  const { width } = view;
  panel.hidden = !panel.hidden;
  view.measure();
  view.zoom(width / view.width, view.shows(roll.cursor) ? roll.cursor : view.start); // notes keep their size
  press("show-score", !panel.hidden);
  // The score needs bars, and the user should see and be able to correct those that it has.
  if (!panel.hidden) attempt(session.piece.beats || !session.notes.length ? engrave : findBars);
}

/** The bar lines between which the score should run. */
function inView() {
  const { beats } = session.piece;
  return beats && barsAround(beats, view.start, view.start + view.span, roll.cursor);
}

async function engrave() {
  const [{ notes }, lines] = [session, inView()];
  stretch = String(lines);
  const request = latest("score");
  const piece = lines && excerpt(await arranged(), ...lines);
  const options = sending(piece, request);
  /** @type {{start: number, svg: string, heads: [number, number, number][]}[]} */
  const engraved = piece?.notes.length
    ? await (await askSong("score", { width: panel.clientWidth }, options)).json()
    : [];
  for (const { image } of systems) URL.revokeObjectURL(image.src);
  systems = engraved.map(({ start, svg, heads }) => {
    // As an image, an SVG can neither run nor load anything, whatever a part is called.
    const src = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
    const image = make("img", { src, alt: `The score from ${clock(start)}` });
    const line = make("div", { onclick: (event) => click(system, event) }, image);
    /** @type {System} */
    const system = { start, image, line, heads: heads.map(([row, x, y]) => ({ note: notes[row], x, y })) };
    return system;
  });
  const shown = systems;
  await Promise.allSettled(shown.map(({ image }) => image.decode()));
  if (shown !== systems) return;
  panel.replaceChildren(...systems.map(({ line }) => line));
  panel.ariaBusy = "false";
  markSelection();
  followCursor();
}

/** @type {(system: System, event: MouseEvent) => void} */
function click({ start, image, heads }, { clientX, clientY, shiftKey }) {
  const { left, top, width, height } = image.getBoundingClientRect();
  const head = least(
    heads,
    ({ x, y }) => Math.hypot(left + x * width - clientX, top + y * height - clientY),
    REACH,
  );
  if (head && session.notes.includes(head.note)) visit(head.note, shiftKey ? session.selected : []);
  else seek(start);
}

function markSelection() {
  if (panel.hidden) return;
  const selected = new Set(session.selected);
  for (const mark of panel.querySelectorAll("mark")) mark.remove();
  for (const { line, heads } of systems) {
    for (const { x, y } of heads.filter(({ note }) => selected.has(note))) {
      const mark = line.appendChild(make("mark"));
      Object.assign(mark.style, { left: `${100 * x}%`, top: `${100 * y}%` });
    }
  }
}

function followCursor() {
  const { line } = systems.findLast(({ start }) => start <= roll.cursor + 0.05) ?? systems[0] ?? {};
  if (panel.hidden || !line || line.className) return;
  panel.querySelector(".current")?.removeAttribute("class");
  line.className = "current";
  const below = line.offsetTop + line.offsetHeight - panel.clientHeight;
  if (line.offsetTop < panel.scrollTop || below > panel.scrollTop) panel.scrollTop = line.offsetTop;
}

function engraveSoon() {
  clearTimeout(timer);
  latest("score");
  panel.ariaBusy = "true";
  if (panel.hidden) return;
  stretch = String(inView());
  timer = setTimeout(() => attempt(engrave), PAUSE);
}

on("notes", engraveSoon);
on("selection", markSelection);
on("cursor", followCursor);
roll.canvas.addEventListener("drawn", () => !panel.hidden && String(inView()) !== stretch && engraveSoon());
addEventListener("resize", engraveSoon);
