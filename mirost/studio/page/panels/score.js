// The engraved score beside the roll: a picture for each system, which follows the cursor.

import { $, attempt, make, press } from "../dom.js";
import { clock } from "../roll/paint.js";
import { latest, sending } from "../server/requests.js";
import { askSong } from "../song.js";
import { on, roll, session, view } from "../state.js";
import { seek } from "../transport.js";
import { findBars } from "./bars.js";

const PAUSE = 400; // milliseconds without an edit, before the score is engraved anew

const panel = $("score");
/** @type {{start: number, image: HTMLImageElement}[]} */
let systems = [];
let timer = 0;

export function toggleScore() {
  const { width } = view;
  panel.hidden = !panel.hidden;
  view.measure();
  view.zoom(width / view.width, view.shows(roll.cursor) ? roll.cursor : view.start); // notes keep their size
  press("show-score", !panel.hidden);
  // The score needs bars, and the user should see and be able to correct those that it has.
  if (!panel.hidden) attempt(session.piece.beats || !session.notes.length ? engrave : findBars);
}

async function engrave() {
  const options = sending({ ...session.piece, notes: session.notes }, latest("score"));
  /** @type {{start: number, svg: string}[]} */
  const engraved = session.notes.length
    ? await (await askSong("score", { width: panel.clientWidth }, options)).json()
    : [];
  for (const { image } of systems) URL.revokeObjectURL(image.src);
  // As an image, an SVG can neither run nor load anything, whatever a part is called.
  systems = engraved.map(({ start, svg }) => {
    const src = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
    return {
      start,
      image: make("img", { src, alt: `The score from ${clock(start)}`, onclick: () => seek(start) }),
    };
  });
  const shown = systems;
  await Promise.allSettled(shown.map(({ image }) => image.decode()));
  if (shown !== systems) return;
  panel.replaceChildren(...systems.map(({ image }) => image));
  panel.ariaBusy = "false";
  followCursor();
}

function followCursor() {
  const { image } = systems.findLast(({ start }) => start <= roll.cursor + 0.05) ?? systems[0] ?? {};
  if (panel.hidden || !image || image.className) return;
  panel.querySelector(".current")?.removeAttribute("class");
  image.className = "current";
  const below = image.offsetTop + image.offsetHeight - panel.clientHeight;
  if (image.offsetTop < panel.scrollTop || below > panel.scrollTop) panel.scrollTop = image.offsetTop;
}

function engraveSoon() {
  clearTimeout(timer);
  latest("score");
  panel.ariaBusy = "true";
  if (!panel.hidden) timer = setTimeout(() => attempt(engrave), PAUSE);
}

on("notes", engraveSoon);
on("cursor", followCursor);
addEventListener("resize", engraveSoon);
