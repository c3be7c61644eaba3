// The strip below the roll: the whole song, and the part of it that is shown.

import { isDrum } from "../model/notes.js";
import { lookOf } from "./marks.js";
import { begin, colour, fill, offscreen } from "./paint.js";

/** @import {Note} from "../model/notes.js" */
/** @import {View} from "./view.js" */

export class Overview {
  #picture = offscreen(1, 1);
  /** @type {Note[]} Those in the picture, which is drawn anew only for others. */
  #notes = [];

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
  }

  /** @type {(notes: Note[], view: View, cursor: number) => void} */
  draw(notes, { start, span, duration }, cursor) {
    if (!this.canvas.clientWidth || !this.canvas.clientHeight) return;
    const { pen, width, height } = begin(this.canvas);
    const x = (/** @type {number} */ time) => (time / duration) * width;
    if (notes !== this.#notes || this.#picture.canvas.width !== this.canvas.width) {
      [this.#notes, this.#picture] = [notes, offscreen(this.canvas.width, this.canvas.height)];
      this.#picture.scale(devicePixelRatio, devicePixelRatio);
      let [part, last] = [/** @type {unknown} */ (null), new Int32Array(128).fill(-1)];
      for (const note of notes) {
        const [left, right] = [Math.floor(x(note.onset)), Math.floor(x(note.offset))];
        if (isDrum(note) || right <= last[note.midi]) continue; // nothing new to see
        if (note.part !== part) this.#picture.fillStyle = lookOf((part = note.part)).colour;
        this.#picture.fillRect(
          left,
          Math.round(height * (1 - (note.midi - 18) / 92)),
          Math.max(1, right - left),
          1,
        );
        last[note.midi] = right;
      }
    }
    pen.drawImage(this.#picture.canvas, 0, 0, width, height);
    fill(pen, "#0d1120a8", 0, 0, x(start), height);
    fill(pen, "#0d1120a8", x(start + span), 0, width, height);
    fill(pen, "#4583c922", x(start) + 0.5, 2, x(span) - 1, height - 4, 5);
    pen.strokeStyle = colour.blue;
    pen.stroke();
    fill(pen, "#fff", x(cursor) - 0.5, 0, 1, height);
  }
}
