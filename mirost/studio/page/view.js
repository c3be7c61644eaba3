// The part of a song that the roll shows: seconds across, MIDI numbers up.

import { clamp } from "./paint.js";

export const KEYS = 54; // pixels to the left of the roll
export const RULER = 26; // and above it

const [LOWEST, HIGHEST] = [20.5, 118.5];

export class View {
  duration = 1;
  start = 0;
  span = 1;
  bottom = 33;
  pitches = 63;

  constructor(canvas) {
    this.canvas = canvas;
  }

  measure() {
    this.width = this.canvas.clientWidth - KEYS;
    this.height = this.canvas.clientHeight - RULER;
  }

  x = (time) => KEYS + ((time - this.start) / this.span) * this.width;
  y = (midi) => RULER + (1 - (midi - this.bottom) / this.pitches) * this.height;
  time = (x) => this.start + ((x - KEYS) / this.width) * this.span;
  pitch = (y) => this.bottom + (1 - (y - RULER) / this.height) * this.pitches;

  /** Show so many seconds from the start, and all the notes with room for their partials. */
  fit(notes, span) {
    const low = notes.reduce((midi, note) => Math.min(midi, note.midi), 48) - 3.5;
    const high = notes.reduce((midi, note) => Math.max(midi, note.midi), 72) + 15.5;
    Object.assign(this, { start: 0, span, bottom: low, pitches: high - low });
    this.pan(0, 0);
  }

  pan(seconds, semitones = 0) {
    this.span = Math.min(Math.max(this.span, 0.5), this.duration);
    this.start = clamp(this.start + seconds, 0, this.duration - this.span);
    this.pitches = clamp(this.pitches, 12, HIGHEST - LOWEST);
    this.bottom = clamp(this.bottom + semitones, LOWEST, HIGHEST - this.pitches);
  }

  zoom(factor, time) {
    const place = clamp((time - this.start) / this.span, 0, 1);
    const before = this.span;
    this.span /= factor;
    this.pan(0);
    this.pan(place * (before - this.span));
  }

  zoomPitches(factor, midi) {
    const place = (midi - this.bottom) / this.pitches;
    this.pitches /= factor;
    this.pan(0);
    this.pan(0, midi - place * this.pitches - this.bottom);
  }

  shows(time) {
    return time >= this.start && time <= this.start + 0.96 * this.span;
  }

  /** Turn the page if a time, or a pitch, is out of sight. */
  reveal(time, midi) {
    if (!this.shows(time)) this.pan(time - 0.08 * this.span - this.start);
    const middle = this.bottom + this.pitches / 2;
    if (Math.abs(midi - middle) > this.pitches / 2 - 1) this.pan(0, midi - middle);
  }
}
