// What surrounds the notes: the ruler, the beats, the chords, the keyboard and the drums' lane.

import { drumName, pitchName } from "../model/notes.js";
import { clock, colour, fill, write } from "./paint.js";
import { CHORDS, KEYS, RULER } from "./view.js";

/** @import {Beats} from "../model/beats.js" */
/** @import {Chord} from "../model/chords.js" */
/** @import {Loop} from "../sound/loop.js" */
/** @import {Pen} from "./paint.js" */
/** @import {View} from "./view.js" */

const TICKS = [0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300];

/** @type {(pen: Pen, view: View, height: number, loop: Loop) => void} */
export function drawRuler(pen, view, height, loop) {
  const { x, start, span } = view;
  const width = KEYS + view.width;
  const tick = TICKS.find((step) => (step / span) * width > 76) ?? 600;
  const digits = tick < 0.1 ? 2 : tick < 1 ? 1 : 0;
  fill(pen, colour.panel, 0, 0, width, view.top);
  if (loop) {
    fill(pen, `${colour.blue}80`, x(loop[0]), 2, x(loop[1]) - x(loop[0]), RULER - 4, 4);
    for (const edge of loop) fill(pen, "#8cc3ea", x(edge) - 0.5, 2, 1, height);
  }
  for (let n = Math.max(0, Math.floor(start / tick)); n * tick < start + span; n++) {
    if (!view.hasBeats) fill(pen, "#ffffff0e", Math.round(x(n * tick)), RULER, 1, height);
    fill(pen, colour.line, Math.round(x(n * tick)), 6, 1, RULER - 6);
    if (x(n * tick) < width - 44) write(pen, colour.quiet, clock(n * tick, digits), x(n * tick) + 7, RULER / 2);
  }
}

/**
 * Bar lines with their numbers, and a handle for each beat.
 * @type {(pen: Pen, view: View, height: number, beats: Beats) => void}
 */
export function drawBeats(pen, view, height, { time, number }) {
  const room = (view.x(time[time.length - 1]) - view.x(time[0])) / time.length;
  let [bar, labelled] = [0, -Infinity];
  fill(pen, colour.raised, 0, RULER, KEYS + view.width, view.top - RULER);
  time.forEach((seconds, n) => {
    const [x, first] = [Math.round(view.x(seconds)), number[n] === 1];
    bar += Number(first);
    if (x < 0 || x > KEYS + view.width || (room < 8 && !(first && x - labelled > 34))) return;
    fill(pen, first ? "#ffffff48" : "#ffffff14", x, view.top, 1, height);
    fill(
      pen,
      first ? colour.text : colour.quiet,
      x - 1,
      RULER + (first ? 3 : 11),
      3,
      first ? 17 : 9,
      [2, 2, 0, 0],
    );
    if (!first) return;
    write(pen, colour.text, bar, x + 6, RULER + 9);
    labelled = x;
  });
}

/** @type {(pen: Pen, view: View, chords: Chord[], symbols: Map<string, string>) => void} */
export function drawChords(pen, view, chords, symbols) {
  const top = view.top - CHORDS;
  fill(pen, colour.panel, 0, top, KEYS + view.width, CHORDS);
  pen.save();
  pen.font = pen.font.replace("11px", "600 13px");
  for (const [start, end, label] of chords) {
    const [left, right] = [Math.max(view.x(start), KEYS), view.x(end)];
    if (right - left < 3 || left > KEYS + view.width) continue;
    const symbol = symbols.get(label) ?? label;
    fill(pen, "#2c4f9b", left + 1, top + 2, right - left - 2, CHORDS - 4, 4);
    if (pen.measureText(symbol).width < right - left - 6)
      write(pen, colour.text, symbol, left + 5, top + CHORDS / 2);
  }
  pen.restore();
}

/** @type {(pen: Pen, view: View, pressed: Set<number>) => void} */
export function drawKeys(pen, view, pressed) {
  const { y, bottom, pitches, row } = view;
  const isBlack = (/** @type {number} */ midi) => pitchName(midi).includes("♯");
  const keys = Array.from({ length: pitches + 4 }, (_, n) => Math.floor(bottom) - 1 + n);
  fill(pen, colour.paper, 0, 0, KEYS, view.floor);
  for (const midi of keys.filter((key) => !isBlack(key))) {
    const [top, base] = [1, -1].map((side) => y(midi + side * (isBlack(midi + side) ? 1 : 0.5)));
    fill(
      pen,
      pressed.has(midi) ? colour.accent : "#c5cce0",
      0,
      top + 0.5,
      KEYS - 2,
      base - top - 1,
      [0, 2, 2, 0],
    );
    if (midi % 12) continue;
    fill(pen, "#ffffff14", KEYS, Math.round(base), view.width, 1);
    write(pen, "#2a3152", pitchName(midi), KEYS - 5, (top + base) / 2 + 1, "right");
  }
  for (const midi of keys.filter(isBlack)) {
    fill(pen, pressed.has(midi) ? "#e8932a" : colour.paper, 0, y(midi + 0.5), 0.54 * KEYS, row, [0, 2, 2, 0]);
  }
}

/** @type {(pen: Pen, view: View, drawHits: () => void) => void} */
export function drawLane(pen, view, drawHits) {
  const { drums, drumRow, drumY } = view;
  drums.forEach((key, n) =>
    fill(pen, n % 2 ? colour.panel : "#171d36", 0, drumY(key) - drumRow / 2, KEYS + view.width, drumRow + 1),
  );
  drawHits();
  fill(pen, colour.raised, 0, view.floor, KEYS, drums.length * drumRow);
  if (drumRow > 9)
    for (const key of drums) write(pen, colour.quiet, drumName(key), KEYS - 5, drumY(key) + 1, "right");
  fill(pen, colour.quiet, 0, view.floor, KEYS + view.width, drums.length && 1);
}
