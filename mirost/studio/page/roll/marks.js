// How a note looks. Each part has a colour and, for those who cannot tell colours apart, a pattern.

import { isDrum, pitchName } from "../model/notes.js";
import { colour, fill, offscreen, write } from "./paint.js";

/** @import {Note} from "../model/notes.js" */
/** @import {Paint, Pen} from "./paint.js" */
/** @typedef {{left: number, right: number, middle: number}} Place */
/** @typedef {{colour: string, pattern: Paint | null}} Look */

export const LIT = "#fff4dc";

const INK = "#0d1120";
const HEAD = 4; // pixels
const PATTERNS = {
  hatched: "M-2 8 8-2M-2 2 2-2M4 8 8 4",
  barred: "M3 0v6",
  dotted: "M2 3h2",
  checked: "M3 0v6M0 3h6",
  backward: "M-2-2 8 8M4-2 8 2M-2 4 2 8",
};
const PLAIN = look(colour.accent);
const SPARE_COLOURS = ["#ff9a6b", "#c9a6ff", "#f2f28a", "#7fe3f0"];
const STRINGS = ["#ff9a8a", "#ffd966", "#8ee88a", "#7fe3f0", "#c9a6ff", "#ffa6e0", "#d9dff2", "#d6b48a"].map(
  (colour) => look(colour),
);
const looks = new Map([
  ["", PLAIN],
  ["other", PLAIN],
  ["voice", look("#ff8fbf", PATTERNS.hatched)],
  ["bass", look("#62e0a8", PATTERNS.barred)],
  ["drums", look("#c8d0ea")],
]);

/** @type {(part?: string) => Look} */
export function lookOf(part = "") {
  if (!looks.has(part)) {
    const [n, patterns] = [looks.size, Object.values(PATTERNS)];
    looks.set(part, look(SPARE_COLOURS[n % SPARE_COLOURS.length], patterns[(n + 2) % patterns.length]));
  }
  return looks.get(part) ?? PLAIN;
}

/**
 * On a fretted instrument, it has its string's colour and shows its fret.
 * @type {(pen: Pen, note: Note, place: Place, height: number, lit: boolean, faded?: boolean) => void}
 */
export function drawNote(pen, note, place, height, lit, faded = false) {
  const { left, right, middle } = place;
  const { colour: paint, pattern } = STRINGS[(note.string ?? 0) - 1] ?? lookOf(note.part);
  pen.fillStyle = lit ? LIT : paint;
  pen.globalAlpha = lit ? 1 : faded ? 0.3 : 0.72 + (0.28 * Math.min(note.velocity, 100)) / 100;
  trace(pen, note, place, height);
  pen.fill();
  if (pattern) {
    // A plain head, or the pattern would hide where one note ends and the next starts.
    pen.fillStyle = pattern;
    pen.fillRect(left + HEAD, middle - height / 2, Math.max(0, right - left - HEAD), height);
  }
  pen.globalAlpha = 1;
  pen.strokeStyle = note.edited ? "#fff" : `${INK}cc`;
  if (right - left > 4) pen.stroke();
  if (lit) {
    trace(pen, note, { left: left - 2.5, right: right + 2.5, middle }, height + 5);
    Object.assign(pen, { strokeStyle: paint }).stroke();
  }
  if (typeof note.fret === "number") {
    if (height >= 8 && right - left >= (note.fret > 9 ? 15 : 9)) write(pen, INK, note.fret, left + 2, middle + 1);
    return;
  }
  if (height < 12 || right - left < 34 || note.bend?.length) return;
  if (pattern) fill(pen, lit ? LIT : paint, left + 2, middle - 5.5, 26, 11, 2);
  write(pen, INK, pitchName(note.midi), left + 5, middle + 1);
}

/**
 * Many notes at once, as plain boxes on whole pixels, which is much quicker.
 * @type {(pen: Pen, notes: Note[], place: (note: Note) => Place, height: number, lit: boolean) => void}
 */
export function drawCrowd(pen, notes, place, height, lit) {
  for (const part of new Set(notes.map((note) => note.part))) {
    const { colour, pattern } = lookOf(part);
    const places = notes.filter((note) => note.part === part).map(place);
    for (const paint of pattern ? [lit ? LIT : colour, pattern] : [lit ? LIT : colour]) {
      pen.fillStyle = paint;
      for (const { left, right, middle } of places) {
        const width = Math.max(1, Math.round(right - left) - 1);
        if (paint === pattern && width < 3) continue;
        pen.fillRect(Math.round(left), Math.round(middle - height / 2), width, Math.round(height));
      }
    }
  }
}

/**
 * A note that nearly passed.
 * @type {(pen: Pen, note: Note, place: Place, height: number, lit: boolean) => void}
 */
export function drawOutline(pen, note, place, height, lit) {
  Object.assign(pen, {
    strokeStyle: lit ? LIT : lookOf(note.part).colour,
    globalAlpha: lit ? 1 : 0.6,
    lineWidth: lit ? 2 : 1,
  });
  pen.setLineDash([3, 2]);
  trace(pen, note, place, height);
  pen.stroke();
  pen.setLineDash([]);
  Object.assign(pen, { globalAlpha: 1, lineWidth: 1 });
}

/** @type {(pen: Pen, note: Note, x: (time: number) => number, y: (midi: number) => number) => void} */
export function drawBend(pen, { onset, midi, bend = [] }, x, y) {
  pen.beginPath();
  for (const [time, semitones] of bend) pen.lineTo(x(onset + time), y(midi + semitones));
  Object.assign(pen, { strokeStyle: INK, lineWidth: 2.5, lineJoin: "round" }).stroke();
  Object.assign(pen, { strokeStyle: "#fff", lineWidth: 1 }).stroke();
}

/** @type {(pen: Pen, note: Note, place: Place, height: number) => void} */
function trace(pen, note, { left, right, middle }, height) {
  pen.beginPath();
  if (!isDrum(note)) return pen.roundRect(left, middle - height / 2, right - left, height, 3);
  const centre = (left + right) / 2;
  for (const [x, y] of [
    [left, 0],
    [centre, -0.5],
    [right, 0],
    [centre, 0.5],
  ])
    pen.lineTo(x, middle + y * height);
  pen.closePath();
}

/** @type {(colour: string, path?: string) => Look} */
function look(colour, path) {
  if (!path) return { colour, pattern: null };
  const pen = Object.assign(offscreen(6, 6), { strokeStyle: `${INK}a0`, lineWidth: 1.6 });
  pen.stroke(new Path2D(path));
  return { colour, pattern: pen.createPattern(pen.canvas, "repeat") };
}
