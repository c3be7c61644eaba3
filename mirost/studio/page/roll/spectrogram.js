// Levels from 0 to 255 as an image. Column n is centred on the time start + n * step.

import { toHertz } from "../model/notes.js";
import { offscreen } from "./paint.js";

/** @import {Pen} from "./paint.js" */
/** @typedef {{lowest: number, highest: number, rows: number, colours: string[]}} Scale */

export class Spectrogram {
  /** @param {Scale} scale @param {number} columns @param {number} start @param {number} step */
  constructor(scale, columns, start, step) {
    this.scale = scale;
    this.start = start;
    this.step = step;
    this.pen = offscreen(columns, rowsOf(scale));
    this.image = this.pen.canvas;
    this.palette = palette(scale.colours);
  }

  /**
   * From the server's rows of levels, the highest first.
   * @type {(scale: Scale, response: Response) => Promise<Spectrogram>}
   */
  static async of(scale, response) {
    const [start, step] = ["X-Start", "X-Step"].map((name) => Number(response.headers.get(name)));
    const levels = new Uint8Array(await response.arrayBuffer());
    const spectrogram = new Spectrogram(scale, levels.length / rowsOf(scale), start, step);
    spectrogram.#put(levels, 0);
    return spectrogram;
  }

  /** @param {AnalyserNode} analyser Gives a new column, by which the image scrolls. */
  append(analyser) {
    const { scale, image, pen } = this;
    const bins = new Uint8Array(analyser.frequencyBinCount);
    analyser.getByteFrequencyData(bins);
    const perHertz = analyser.fftSize / analyser.context.sampleRate;
    /** @type {(row: number) => number} */
    const edge = (row) => Math.round(perHertz * toHertz(scale.highest + 0.5 - row / scale.rows));
    /** @type {(_: unknown, row: number) => number} */
    const level = (_, row) => Math.max(0, ...bins.subarray(edge(row + 1), edge(row) + 1));
    pen.drawImage(image, -1, 0);
    this.#put(Uint8Array.from({ length: image.height }, level), image.width - 1);
    this.start += this.step;
  }

  /** @type {(pen: Pen, x: (time: number) => number, y: (midi: number) => number) => void} */
  draw(pen, x, y) {
    const { image, scale, start, step } = this;
    const [left, right] = [-0.5, image.width - 0.5].map((column) => x(start + column * step));
    const [top, bottom] = [y(scale.highest + 0.5), y(scale.lowest - 0.5)];
    pen.imageSmoothingQuality = "medium";
    pen.drawImage(image, left, top, right - left, bottom - top);
  }

  /** @type {(levels: Uint8Array, column: number) => void} */
  #put(levels, column) {
    const pixels = new ImageData(levels.length / this.image.height, this.image.height);
    const words = new Uint32Array(pixels.data.buffer);
    for (let n = 0; n < levels.length; n++) words[n] = this.palette[levels[n]];
    this.pen.putImageData(pixels, column, 0);
  }
}

/** @param {Scale} scale */
const rowsOf = (scale) => (scale.highest - scale.lowest + 1) * scale.rows;

/** @param {string[]} colours */
function palette(colours) {
  const pen = offscreen(256, 1);
  const gradient = (pen.fillStyle = pen.createLinearGradient(0, 0, 256, 0));
  colours.forEach((stop, n) => gradient.addColorStop(n / (colours.length - 1), stop));
  pen.fillRect(0, 0, 256, 1);
  return new Uint32Array(pen.getImageData(0, 0, 256, 1).data.buffer);
}
