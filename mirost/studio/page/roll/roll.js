// Draws the piano roll over the spectrogram, and says what lies where.

import { KIT, clamp, isDrum, least, toMidi } from "../model/notes.js";
import { drawBeats, drawChords, drawKeys, drawLane, drawRuler } from "./margins.js";
import { LIT, drawBend, drawCrowd, drawNote, drawOutline } from "./marks.js";
import { Overview } from "./overview.js";
import { begin, colour, fill, offscreen, write } from "./paint.js";
import { KEYS, RULER, View } from "./view.js";

/** @import {Beats} from "../model/beats.js" */
/** @import {Note} from "../model/notes.js" */
/** @import {Loop} from "../sound/loop.js" */
/** @import {Pen} from "./paint.js" */
/** @import {Spectrogram} from "./spectrogram.js" */

/** @typedef {{number: number, hertz: number, level: number, share: number}} Overtone */
/** @typedef {[number, number, number, number]} Box Left, top, right and bottom. */

/**
 * @typedef {object} Draft What a drag would do if it ended now.
 * @property {Note[]} [notes] In the place of the selected ones.
 * @property {Beats} [beats]
 * @property {Loop} [loop]
 * @property {Box} [box]
 */

const CROWD = 500; // notes in sight, above which they are drawn plainly

export class Roll {
  /** @type {Spectrogram | null} */
  spectrogram = null;
  /** @type {Note[]} */
  notes = [];
  /** @type {Note[]} */
  faint = [];
  /** @type {Note[]} */
  selected = [];
  /** @type {Map<Note, Note | null>} Each note as its instrument has it, or null if none can play it. */
  playing = new Map();
  /** @type {Beats | null} */
  beats = null;
  /** @type {import("../model/chords.js").Chord[]} */
  chords = [];
  /** @type {Map<string, string>} What is written for each chord's label. */
  symbols = new Map();
  /** @type {number[][]} */
  pedal = [];
  /** @type {Loop} */
  loop = null;
  /** @type {Overtone[]} Of the one selected note. */
  partials = [];
  /** @type {Draft} */
  draft = {};
  cursor = 0;
  moving = false; // while it is, the notes under the cursor light up
  #asked = false;
  #backdrop = { pen: offscreen(1, 1), key: /** @type {unknown[]} */ ([]) };

  /** @param {HTMLCanvasElement} canvas @param {HTMLCanvasElement} overview */
  constructor(canvas, overview) {
    this.canvas = canvas;
    this.overview = new Overview(overview);
    this.view = new View(canvas);
    new ResizeObserver(() => this.#draw()).observe(canvas);
  }

  /** @param {import("../model/edits.js").Piece} piece */
  show({ notes, beats = null, pedal, chords }) {
    [this.chords, this.view.hasChords] = [chords ?? [], Boolean(chords?.length)];
    const played = notes.filter(isDrum).map((note) => note.midi);
    [this.notes, this.beats, this.pedal, this.view.hasBeats] = [notes, beats, pedal ?? [], Boolean(beats)];
    this.view.drums = played.length ? [...new Set([...KIT.keys(), ...played])] : [];
    this.redraw();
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

  /**
   * The one of these notes that is under a point, or within a few pixels of it.
   * @type {(notes: Note[], x: number, y: number, slack?: number) => Note | undefined}
   */
  noteAt(notes, x, y, slack = 3) {
    const { view } = this;
    const distance = (/** @type {Note} */ note) => {
      if (isDrum(note) !== y > view.floor) return Infinity;
      const { left, right, middle } = view.place(note);
      // Of two notes in one place, the shorter can be reached nowhere else.
      return Math.abs(middle - y) + Math.max(left - x, x - right, 0) + (right - left) / 1e4;
    };
    return least(notes, distance, (y > view.floor ? view.drumRow : view.row) / 2 + slack);
  }

  /** @type {(notes: Note[], box: Box) => Note[]} */
  notesIn(notes, [x0, y0, x1, y1]) {
    const { view } = this;
    return notes.filter((note) => {
      const { left, right, middle } = view.place(note);
      const seen = isDrum(note) || (middle > view.top && middle < view.floor);
      return seen && right >= x0 && left <= x1 && middle + view.row / 2 >= y0 && middle - view.row / 2 <= y1;
    });
  }

  #draw() {
    this.#asked = false;
    if (!this.spectrogram || !this.canvas.clientWidth || !this.canvas.clientHeight) return;
    const { view, draft } = this;
    const { pen, width, height } = begin(this.canvas);
    const lit = new Set([...this.sounding(), ...(draft.notes ?? this.selected)]);
    const dragged = new Set(draft.notes && this.selected);
    const [from, to] = [view.start - 0.02 * view.span, view.start + 1.02 * view.span];
    const inSight = (/** @type {Note} */ note) => note.offset >= from && note.onset <= to;
    const notes = (
      draft.notes ? this.notes.filter((note) => !dragged.has(note)).concat(draft.notes) : this.notes
    ).filter(inSight);
    const faint = this.faint.filter(inSight);
    const drawNotes = (/** @type {boolean} */ drums, /** @type {number} */ row) => {
      const here = (/** @type {Note} */ note) => isDrum(note) === drums;
      // Outlines among so many would be specks, but a selected one must show.
      const outlines = faint.filter((note) => here(note) && (faint.length <= CROWD || lit.has(note)));
      for (const note of outlines) drawOutline(pen, note, view.place(note), row, lit.has(note));
      for (const shining of [false, true]) {
        const some = notes.filter((note) => here(note) && lit.has(note) === shining);
        if (some.length > CROWD) drawCrowd(pen, some, (note) => view.place(note), row, shining);
        else for (const note of some) this.#drawNote(pen, note, row, shining);
      }
    };

    view.measure();
    this.#drawBackdrop(pen, this.spectrogram, width, height);
    drawNotes(false, Math.max(3, view.row - 1));
    if (view.width / view.span > 15)
      for (const note of notes) if (note.bend) drawBend(pen, note, view.x, view.y);
    if (this.selected.length === 1 && !draft.notes) this.#drawPartials(pen, this.selected[0]);
    for (const [down, up] of this.pedal)
      fill(pen, "#8cc3ea", view.x(down), view.floor - 6, view.x(up) - view.x(down), 4, 2);
    drawKeys(pen, view, new Set([...lit].filter((note) => !isDrum(note)).map((note) => note.midi)));
    drawLane(pen, view, () => view.drums.length && drawNotes(true, view.drumRow - 2));

    fill(pen, colour.panel, 0, 0, KEYS, view.top);
    pen.beginPath();
    pen.rect(KEYS - 2, 0, width, height);
    pen.clip();
    drawRuler(pen, view, height, draft.loop ?? this.loop);
    if (this.beats) drawBeats(pen, view, height, draft.beats ?? this.beats);
    if (view.hasChords) drawChords(pen, view, this.chords, this.symbols);
    if (draft.box) {
      const [left, top, right, bottom] = draft.box;
      fill(pen, "#8cc3ea22", left, top, right - left, bottom - top);
      Object.assign(pen, { strokeStyle: "#8cc3ea" }).stroke();
    }
    fill(pen, "#fff", view.x(this.cursor) - 0.75, RULER - 4, 1.5, height);
    fill(pen, "#fff", view.x(this.cursor) - 4.5, RULER - 9, 9, 9, 5);
    this.overview.draw(this.notes, view, this.cursor);
    this.canvas.dispatchEvent(new Event("drawn"));
  }

  /** @type {(pen: Pen, note: Note, height: number, lit: boolean) => void} */
  #drawNote(pen, note, height, lit) {
    const played = this.playing.get(note);
    const shown = played ? { ...note, part: played.part, string: played.string, fret: played.fret } : note;
    drawNote(pen, shown, this.view.place(note), height, lit, played === null);
  }

  /**
   * Scaling the spectrogram is the dearest step, and neither an edit nor playing changes it.
   * @type {(pen: Pen, spectrogram: Spectrogram, width: number, height: number) => void}
   */
  #drawBackdrop(pen, spectrogram, width, height) {
    const { view, canvas } = this;
    const key = [
      spectrogram,
      spectrogram.start,
      canvas.width,
      canvas.height,
      view.x(0),
      view.x(1),
      view.y(0),
      view.y(1),
    ];
    const { pen: back, key: old } = this.#backdrop;
    if (key.some((value, n) => value !== old[n])) {
      if (back.canvas.width !== canvas.width || back.canvas.height !== canvas.height) {
        Object.assign(back.canvas, { width: canvas.width, height: canvas.height });
      }
      back.reset();
      back.scale(devicePixelRatio, devicePixelRatio);
      fill(back, colour.paper, 0, 0, width, height);
      back.globalAlpha = 0.85;
      spectrogram.draw(back, view.x, view.y);
      this.#backdrop.key = key;
    }
    pen.drawImage(back.canvas, 0, 0, width, height);
  }

  /** @type {(pen: Pen, note: Note) => void} */
  #drawPartials(pen, note) {
    const { x, y } = this.view;
    const [left, right] = [Math.max(x(note.onset), KEYS + 24), Math.max(x(note.offset), x(note.onset) + 8)];
    let labelled = y(note.midi);
    for (const { number, hertz, level, share } of this.partials) {
      if (number === 1 || right < left) continue;
      const height = y(toMidi(hertz));
      const thickness = clamp(4 * Math.sqrt(level * share), 1, 3);
      fill(pen, `${LIT}55`, left, height, 1, y(note.midi) - height);
      fill(pen, LIT, left, height - thickness / 2, right - left, thickness, 2);
      if (labelled - height < 14) continue;
      fill(pen, "#0d1120d0", left - 22, height - 7, 18, 14, 7);
      write(pen, LIT, number, left - 13, height + 0.5, "center");
      labelled = height;
    }
  }
}
