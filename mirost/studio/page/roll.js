// Draws the piano roll over the spectrogram, and the overview below it.

import { begin, clamp, clock, colour, fill, noteName, toMidi, write } from "./paint.js";
import { KEYS, RULER, View } from "./view.js";

const TICKS = [0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300];

export class Roll {
  spectrogram = null;
  notes = []; // of {onset, offset, midi, velocity}, by onset
  selected = null;
  partials = [];
  cursor = 0;
  moving = false; // while it is, the notes under the cursor light up
  #asked = false;

  constructor(canvas, overview) {
    Object.assign(this, { canvas, overview, view: new View(canvas) });
    new ResizeObserver(() => this.#draw()).observe(canvas);
  }

  redraw() {
    if (this.#asked) return;
    this.#asked = true;
    requestAnimationFrame(() => this.#draw());
  }

  sounding() {
    const now = this.cursor;
    return this.moving ? this.notes.filter((note) => note.onset <= now && now < note.offset) : [];
  }

  /** The note under a point, or within a few pixels of it. */
  noteAt(x, y) {
    const { view } = this;
    const distance = (note) =>
      Math.abs(view.y(note.midi) - y) + Math.max(view.x(note.onset) - x, x - view.x(note.offset), 0);
    const reach = view.height / view.pitches / 2 + 3;
    const near = this.notes.filter((note) => distance(note) <= reach);
    return near.sort((one, other) => distance(one) - distance(other))[0] ?? null;
  }

  #draw() {
    this.#asked = false;
    if (!this.spectrogram || !this.canvas.clientWidth) return;
    const { pen, width, height } = begin(this.canvas);
    const lit = new Set([...this.sounding(), this.selected]);
    this.view.measure();
    pen.globalAlpha = 0.85;
    this.spectrogram.draw(pen, this.view.x, this.view.y);
    pen.globalAlpha = 1;
    this.#drawNotes(pen, width, lit);
    if (this.selected) this.#drawPartials(pen);
    this.#drawRuler(pen, width, height);
    this.#drawKeys(pen, width, height, new Set([...lit].map((note) => note?.midi)));
    const x = this.view.x(this.cursor);
    if (x >= KEYS) {
      fill(pen, "#fff", x - 0.75, RULER - 4, 1.5, height);
      fill(pen, "#fff", x - 4.5, RULER - 9, 9, 9, 5);
    }
    if (this.overview.clientWidth) this.#drawOverview();
  }

  #drawNotes(pen, width, lit) {
    const { x, y, height, pitches } = this.view;
    const row = Math.max(3, height / pitches - 1);
    Object.assign(pen, { strokeStyle: "#0d1120cc", lineWidth: 1 });
    for (const note of this.notes) {
      const [left, right] = [x(note.onset), x(Math.min(note.offset, this.view.duration))];
      if (right < KEYS || left > width) continue;
      const loud = note.velocity / 127;
      const paint = lit.has(note) ? "#fff4dc" : `hsl(${22 + 19 * loud} 100% ${56 + 14 * loud}%)`;
      const length = Math.max(right - left, 1.5);
      Object.assign(pen, { shadowColor: colour.accent, shadowBlur: lit.has(note) ? 16 : 0 });
      fill(pen, paint, left, y(note.midi) - row / 2, length, row, 3);
      pen.shadowBlur = 0;
      if (length > 4) pen.stroke();
      if (row >= 12 && length > 34) write(pen, "#3a2403", noteName(note.midi), left + 5, y(note.midi) + 1);
    }
  }

  #drawPartials(pen) {
    const { x, y } = this.view;
    const note = this.selected;
    const [left, right] = [Math.max(x(note.onset), KEYS + 24), Math.max(x(note.offset), x(note.onset) + 8)];
    let labelled = y(note.midi);
    for (const { number, hertz, level, share } of this.partials) {
      if (number === 1 || right < left) continue;
      const height = y(toMidi(hertz));
      const thickness = clamp(6 * Math.sqrt(level * share), 1.5, 5);
      fill(pen, "#fff4dc55", left, height, 1, y(note.midi) - height);
      fill(pen, "#fff4dc", left, height - thickness / 2, right - left, thickness, 2);
      if (labelled - height < 14) continue;
      fill(pen, "#0d1120d0", left - 22, height - 7, 18, 14, 7);
      write(pen, "#fff4dc", number, left - 13, height + 0.5, "center");
      labelled = height;
    }
  }

  #drawRuler(pen, width, height) {
    const { x, start, span } = this.view;
    const tick = TICKS.find((step) => (step / span) * width > 76) ?? 600;
    const digits = tick < 0.1 ? 2 : tick < 1 ? 1 : 0;
    fill(pen, colour.panel, 0, 0, width, RULER);
    for (let n = Math.max(0, Math.floor(start / tick)); n * tick < start + span; n++) {
      fill(pen, "#ffffff0e", Math.round(x(n * tick)), RULER, 1, height);
      fill(pen, colour.line, Math.round(x(n * tick)), 6, 1, RULER - 6);
      if (x(n * tick) > width - 44) continue;
      write(pen, colour.quiet, clock(n * tick, digits), x(n * tick) + 7, RULER / 2);
    }
  }

  #drawKeys(pen, width, height, pressed) {
    const { y, bottom, pitches } = this.view;
    const row = this.view.height / pitches;
    const isBlack = (midi) => noteName(midi).includes("♯");
    const keys = Array.from({ length: pitches + 4 }, (_, n) => Math.floor(bottom) - 1 + n);
    fill(pen, colour.paper, 0, 0, KEYS, height);
    for (const midi of keys.filter((key) => !isBlack(key))) {
      const [top, base] = [1, -1].map((side) => y(midi + side * (isBlack(midi + side) ? 1 : 0.5)));
      const paint = pressed.has(midi) ? colour.accent : "#c5cce0";
      fill(pen, paint, 0, top + 0.5, KEYS - 2, base - top - 1, [0, 2, 2, 0]);
      if (midi % 12) continue;
      if (base > RULER) fill(pen, "#ffffff14", KEYS, Math.round(base), width, 1);
      write(pen, "#2a3152", noteName(midi), KEYS - 5, (top + base) / 2 + 1, "right");
    }
    for (const midi of keys.filter(isBlack)) {
      const paint = pressed.has(midi) ? "#e8932a" : colour.paper;
      fill(pen, paint, 0, y(midi + 0.5), 0.54 * KEYS, row, [0, 2, 2, 0]);
    }
    fill(pen, colour.panel, 0, 0, KEYS, RULER);
  }

  #drawOverview() {
    const { pen, width, height } = begin(this.overview);
    const { start, span, duration } = this.view;
    const x = (time) => (time / duration) * width;
    pen.fillStyle = colour.accent;
    for (const { onset, offset, midi } of this.notes) {
      pen.fillRect(x(onset), height * (1 - (midi - 18) / 92), Math.max(1, x(offset - onset)), 1.5);
    }
    fill(pen, "#0d1120a8", 0, 0, x(start), height);
    fill(pen, "#0d1120a8", x(start + span), 0, width, height);
    fill(pen, "#4583c922", x(start) + 0.5, 2, x(span) - 1, height - 4, 5);
    pen.strokeStyle = colour.blue;
    pen.stroke();
    fill(pen, "#fff", x(this.cursor) - 0.5, 0, 1, height);
  }
}
