// Levels from 0 to 255 as an image. Column n is centred on the time start + n * step.

import { toHertz } from "./paint.js";

export class Spectrogram {
  constructor(scale, columns, start, step) {
    Object.assign(this, { scale, start, step });
    this.image = new OffscreenCanvas(columns, rowsOf(scale));
    this.pen = this.image.getContext("2d");
    this.palette = palette(scale.colours);
  }

  /** From rows of levels, the highest first. */
  static of(scale, levels, start, step) {
    const spectrogram = new Spectrogram(scale, levels.length / rowsOf(scale), start, step);
    spectrogram.#put(levels, 0);
    return spectrogram;
  }

  /** Scroll by one column, and take the new one from a browser's AnalyserNode. */
  append(analyser) {
    const { scale, image, pen } = this;
    const bins = new Uint8Array(analyser.frequencyBinCount);
    analyser.getByteFrequencyData(bins);
    const perHertz = analyser.fftSize / analyser.context.sampleRate;
    const edge = (row) => Math.round(perHertz * toHertz(scale.highest + 0.5 - row / scale.rows));
    const level = (_, row) => Math.max(0, ...bins.subarray(edge(row + 1), edge(row) + 1));
    pen.drawImage(image, -1, 0);
    this.#put(Uint8Array.from({ length: image.height }, level), image.width - 1);
    this.start += this.step;
  }

  /** Draw where the functions `x` of time and `y` of pitch say. */
  draw(pen, x, y) {
    const { image, scale, start, step } = this;
    const [left, right] = [-0.5, image.width - 0.5].map((column) => x(start + column * step));
    const [top, bottom] = [y(scale.highest + 0.5), y(scale.lowest - 0.5)];
    pen.imageSmoothingQuality = "medium";
    pen.drawImage(image, left, top, right - left, bottom - top);
  }

  #put(levels, column) {
    const pixels = new ImageData(levels.length / this.image.height, this.image.height);
    const words = new Uint32Array(pixels.data.buffer);
    for (let n = 0; n < levels.length; n++) words[n] = this.palette[levels[n]];
    this.pen.putImageData(pixels, column, 0);
  }
}

const rowsOf = (scale) => (scale.highest - scale.lowest + 1) * scale.rows;

function palette(colours) {
  const pen = new OffscreenCanvas(256, 1).getContext("2d");
  pen.fillStyle = pen.createLinearGradient(0, 0, 256, 0);
  colours.forEach((stop, n) => pen.fillStyle.addColorStop(n / (colours.length - 1), stop));
  pen.fillRect(0, 0, 256, 1);
  return new Uint32Array(pen.getImageData(0, 0, 256, 1).data.buffer);
}
