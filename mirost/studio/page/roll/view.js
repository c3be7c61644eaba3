// The part of a song that the roll shows: seconds across, MIDI numbers up.

import { clamp, isDrum } from "../model/notes.js";

/** @import {Note} from "../model/notes.js" */

export const KEYS = 54; // pixels to the left of the roll
export const RULER = 26; // and above it
export const BEATS = 20; // and between the two, where there are beats
export const CHORDS = 22; // and below those, where there are chords

const ROW = 12; // pixels for a semitone, at which a note is easy to grip
const CRAMPED = 9; // and below which the roll is crowded
const STRAYS = 0.04; // the largest share of the notes that a crowded roll leaves out of sight
const [LOWEST, HIGHEST] = [20.5, 118.5];

export class View {
  duration = 1;
  start = 0;
  span = 1;
  bottom = 33;
  pitches = 63;
  hasBeats = false;
  hasChords = false;
  /** @type {number[]} The rows of the drums' lane below the pitches, from the bottom. */
  drums = [];
  // In pixels: the pitches lie between `top` and `floor`.
  width = 1;
  top = RULER;
  floor = RULER + 1;
  drumRow = 0;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
  }

  measure() {
    this.width = this.canvas.clientWidth - KEYS;
    this.top = RULER + (this.hasBeats ? BEATS : 0) + (this.hasChords ? CHORDS : 0);
    this.drumRow = Math.min(14, (0.25 * this.canvas.clientHeight) / this.drums.length);
    this.floor = this.canvas.clientHeight - this.drums.length * this.drumRow;
  }

  /** The height of a semitone. */
  get row() {
    return (this.floor - this.top) / this.pitches;
  }

  x = (/** @type {number} */ time) => KEYS + ((time - this.start) / this.span) * this.width;
  y = (/** @type {number} */ midi) => this.floor - (midi - this.bottom) * this.row;
  time = (/** @type {number} */ x) => this.start + ((x - KEYS) / this.width) * this.span;
  pitch = (/** @type {number} */ y) => this.bottom + (this.floor - y) / this.row;
  drumY = (/** @type {number} */ key) =>
    this.floor + (this.drums.length - this.drums.indexOf(key) - 0.5) * this.drumRow;
  drum = (/** @type {number} */ y) =>
    this.drums.at(-1 - Math.floor((y - this.floor) / this.drumRow)) ?? this.drums[0];

  /**
   * Where a note is drawn. A drum is a mark at its onset.
   * @param {Note} note
   */
  place(note) {
    const left = this.x(note.onset);
    if (isDrum(note)) return { left: left - 4, right: left + 4, middle: this.drumY(note.midi) };
    const right = Math.max(this.x(Math.min(note.offset, this.duration)) - 1, left + 1.5);
    return { left, right, middle: this.y(note.midi) };
  }

  /**
   * Show so many seconds from the start, and the notes' range of pitches.
   * @type {(notes: Note[], span: number) => void}
   */
  fit(notes, span) {
    Object.assign(this, { start: 0, span });
    this.fitPitches(notes);
  }

  /** @param {Note[]} notes */
  fitPitches(notes) {
    const pitches = notes.filter((note) => !isDrum(note)).map((note) => note.midi);
    pitches.sort((one, other) => one - other);
    this.measure();
    const room = (this.floor - this.top) / ROW;
    let [first, last] = [0, pitches.length - 1];
    const isCramped = () => (pitches[last] - pitches[first]) * CRAMPED > this.floor - this.top;
    // One by one, the outermost note is left out of sight on the side where it lies further out.
    const middle = pitches[pitches.length >> 1];
    for (let strays = Math.floor(STRAYS * pitches.length); strays && isCramped(); strays--) {
      if (middle - pitches[first] > pitches[last] - middle) first++;
      else last--;
    }
    const [low, high] = [pitches[first] ?? 48, pitches[last] ?? 72];
    // The partials above the notes get only the room that is left.
    const wanted = clamp(room, high - low + 3, high - low + 17);
    Object.assign(this, { bottom: low - 1.5, pitches: Math.max(wanted, 30) });
    this.pan(0);
  }

  /**
   * Widen the range of pitches until it has all these notes.
   * @type {(notes: Note[]) => void}
   */
  cover(notes) {
    const pitches = notes.filter((note) => !isDrum(note)).map((note) => note.midi);
    const top = pitches.reduce((high, midi) => Math.max(high, midi + 1.5), this.bottom + this.pitches);
    this.bottom = pitches.reduce((low, midi) => Math.min(low, midi - 1.5), this.bottom);
    this.pitches = top - this.bottom;
    this.pan(0);
  }

  /** @type {(seconds: number, semitones?: number) => void} */
  pan(seconds, semitones = 0) {
    this.span = Math.min(Math.max(this.span, 0.5), this.duration);
    this.start = clamp(this.start + seconds, 0, this.duration - this.span);
    this.pitches = clamp(this.pitches, 12, HIGHEST - LOWEST);
    this.bottom = clamp(this.bottom + semitones, LOWEST, HIGHEST - this.pitches);
  }

  /** @type {(factor: number, time: number) => void} */
  zoom(factor, time) {
    const place = clamp((time - this.start) / this.span, 0, 1);
    const before = this.span;
    this.span /= factor;
    this.pan(0);
    this.pan(place * (before - this.span));
  }

  /** @type {(factor: number, midi: number) => void} */
  zoomPitches(factor, midi) {
    const place = (midi - this.bottom) / this.pitches;
    this.pitches /= factor;
    this.pan(0);
    this.pan(0, midi - place * this.pitches - this.bottom);
  }

  /** @param {number} time */
  shows(time) {
    return time >= this.start && time <= this.start + 0.96 * this.span;
  }

  /**
   * Turn the page if a time, or a pitch, is out of sight.
   * @type {(time: number, midi?: number) => void}
   */
  reveal(time, midi) {
    if (!this.shows(time)) this.pan(time - 0.08 * this.span - this.start);
    const middle = this.bottom + this.pitches / 2;
    if (midi !== undefined && Math.abs(midi - middle) > this.pitches / 2 - 1) this.pan(0, midi - middle);
  }
}
