// Playing and practising: the cursor, the loop, the speed, and what is heard.

import { $, attempt, press, say, typed } from "./dom.js";
import { barAround } from "./model/beats.js";
import { clamp, extent, sustained } from "./model/notes.js";
import { clock } from "./roll/paint.js";
import { latest, sending } from "./server/requests.js";
import { askSong } from "./song.js";
import { mode, on, player, roll, session, view } from "./state.js";

/** @import {Loop} from "./sound/loop.js" */

const SHORTEST_LOOP = 0.1; // seconds
const speeds = typed("speed", HTMLSelectElement);
let heard = "both";
let frame = 0;

/**
 * Put the cursor there, and leave the view as it is.
 * @type {(time: number) => void}
 */
export function point(time) {
  player.time = time;
  roll.cursor = player.time;
  follow();
}

/** @param {number} time */
export function seek(time) {
  point(time);
  view.reveal(player.time);
}

/** @param {number} pages */
export function turnPage(pages) {
  view.pan(0.9 * pages * view.span);
  point(view.start);
}

export function togglePlaying() {
  if (player.playing) player.pause();
  else player.play();
  view.reveal(player.time);
  follow();
}

/** @param {Loop} range */
export function setLoop(range) {
  const [start, end] = (range ?? [0, 0]).map((time) => clamp(time, 0, view.duration));
  roll.loop = end - start >= SHORTEST_LOOP ? [start, end] : null;
  player.adjust({ loop: roll.loop });
  press("loop", Boolean(roll.loop));
  if (roll.loop && (player.time < start || player.time >= end)) seek(start);
}

/** Loop the selected notes, or the bar, or what is in sight; or stop looping. */
export function toggleLoop() {
  const { selected, piece } = session;
  const [start, end] = extent(selected);
  if (roll.loop) setLoop(null);
  else if (selected.length) setLoop([start - 0.05, end + 0.05]);
  else setLoop((piece.beats && barAround(piece.beats, player.time)) ?? [view.start, view.start + view.span]);
}

export const startLoop = () =>
  setLoop([player.time, roll.loop && roll.loop[1] > player.time ? roll.loop[1] : view.duration]);
export const endLoop = () => setLoop([roll.loop && roll.loop[0] < player.time ? roll.loop[0] : 0, player.time]);

/** @param {number} steps */
export function changeSpeed(steps) {
  speeds.selectedIndex = clamp(speeds.selectedIndex - steps, 0, speeds.length - 1);
  player.adjust({ speed: Number(speeds.value) });
}

/** @param {string} choice "original", "notes", "both" or "selected". */
export function hear(choice) {
  typed(`hear-${choice}`, HTMLInputElement).checked = true;
  heard = choice;
  player.hear(choice !== "notes", choice === "notes" || choice === "both");
  if (choice !== "selected") {
    latest("alone");
    if (player.manner.excerpt) player.adjust({ excerpt: null });
  } else if (!session.selected.length) {
    say("Select notes, and you will hear only those of the recording.");
    attempt(separate);
  } else {
    attempt(async () => {
      await separate();
      seek(extent(session.selected)[0] - 0.05);
      if (!player.playing) togglePlaying();
    });
  }
}

/** Have the server take the selected notes out of the recording. */
async function separate() {
  const options = latest("alone");
  player.adjust({ excerpt: { buffer: null, start: 0 } });
  if (!session.selected.length) return;
  const selected = new Set(session.selected);
  const notes = [...new Set([...session.piece.notes, ...selected])].map((note) => ({
    ...note,
    bend: undefined,
    chosen: selected.has(note),
  }));
  const wav = await askSong("alone", {}, sending({ notes }, options));
  const buffer = await player.decode(wav);
  options.signal.throwIfAborted();
  player.adjust({ excerpt: { buffer, start: Number(wav.headers.get("X-Start")) } });
}

/** Keep the cursor where the sound is, for as long as there is any. */
function follow() {
  cancelAnimationFrame(frame);
  if (mode() !== "song") return;
  roll.moving = player.playing;
  // Whoever has scrolled away from the cursor is left there.
  const loopInSight = roll.loop && roll.loop[0] >= view.start && roll.loop[1] <= view.start + view.span;
  if (player.playing && view.shows(roll.cursor) && !loopInSight) view.reveal(player.time);
  roll.cursor = player.time;
  $("now").textContent = clock(player.time, 1);
  $("play").ariaLabel = player.playing ? "Pause" : "Play";
  roll.redraw();
  session.dispatchEvent(new Event("cursor"));
  if (roll.moving) frame = requestAnimationFrame(follow);
}

on("notes", () => (player.notes = sustained(session.notes, session.piece.pedal)));
on("selection", () => heard === "selected" && attempt(separate));
on("song", () => {
  $("length").textContent = clock(view.duration);
  if (heard === "selected") hear("both");
  setLoop(null);
  seek(0);
});
speeds.addEventListener("change", () => changeSpeed(0));
$("hear").addEventListener("change", ({ target }) => target instanceof HTMLInputElement && hear(target.value));
