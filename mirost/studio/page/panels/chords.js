// The chords: finding them, showing them in their lane, sounding and correcting them.

import { attempt, say, typed } from "../dom.js";
import { nearestBeat } from "../model/beats.js";
import { chordAt, setChord } from "../model/chords.js";
import { ask, latest, sending } from "../server/requests.js";
import { askSong } from "../song.js";
import { on, player, roll, session, view } from "../state.js";
import { seek } from "../transport.js";
import { findBars } from "./bars.js";

/** @typedef {{label: string, symbol: string, tones: number[]}} Description */

const LOWEST = 55; // of a sounded chord's tones

const field = typed("chord", HTMLInputElement);
/** @type {Map<string, Description>} By label. The server alone knows how chords are spelt. */
const known = new Map();

/** @type {(name: string) => Promise<Description>} */
async function describe(name) {
  const description = known.get(name) ?? (await (await ask("chord", { name })).json());
  known.set(description.label, description);
  return description;
}

export async function findChords() {
  if (!session.piece.beats) await findBars();
  const options = sending({ ...session.piece, chords: undefined }, latest("chords"));
  session.amend({ chords: (await (await askSong("chords", {}, options)).json()).chords });
}

/** @param {number} time Of the chord that is sounded. */
export function soundChord(time) {
  for (const tone of describedAt(time)?.tones ?? []) {
    const midi = LOWEST + ((tone - LOWEST + 120) % 12);
    player.audition({ onset: 0, offset: 1, midi, velocity: 80 });
  }
}

/** @param {number} step */
export function nextChord(step) {
  const starts = (session.piece.chords ?? []).map(([start]) => start);
  const now = player.time;
  const start = step > 0 ? starts.find((at) => at > now + 0.01) : starts.findLast((at) => at < now - 0.01);
  if (start === undefined) return say(starts.length ? "No chord is left that way." : "Find the chords first.");
  seek(start);
  soundChord(start);
}

export function typeChord() {
  field.focus();
  field.select();
}

/** @param {number} time */
const describedAt = (time) => known.get(chordAt(session.piece.chords ?? [], time)?.[2] ?? "");

/** The typed chord starts on the beat nearest the cursor, unless the cursor is on a change. */
async function takeChord() {
  const [name, now] = [field.value.trim(), player.time];
  const label = name ? (await describe(name)).label : null;
  const { beats, chords } = session.piece;
  const isOnChange = chords?.some(([start]) => Math.abs(start - now) < 0.01);
  const time = beats && label && !isOnChange ? Math.max(0, beats.time[nearestBeat(beats, now)]) : now;
  session.amend({ chords: setChord(chords ?? [], time, label, view.duration) });
  roll.canvas.focus();
  soundChord(time);
}

async function showChords() {
  const labels = new Set(session.piece.chords?.map(([, , label]) => label));
  await Promise.all([...labels].map(describe));
  roll.symbols = new Map([...known].map(([label, { symbol }]) => [label, symbol]));
  roll.redraw();
  showField();
}

function showField() {
  if (document.activeElement !== field) field.value = describedAt(roll.cursor)?.symbol ?? "";
}

field.addEventListener("keydown", ({ key }) => key === "Enter" && attempt(takeChord));
field.addEventListener("blur", showField);
on("notes", () => showChords().catch(() => {})); // with the server away, the labels stand in
on("cursor", showField);
