// What the canvases share: colours, times, and pixels that match the screen's.

/** @typedef {CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D} Pen */
/** @typedef {string | CanvasPattern} Paint */

const style = getComputedStyle(document.documentElement);
const names = ["paper", "panel", "raised", "line", "text", "quiet", "accent", "blue"];
export const colour = Object.fromEntries(names.map((n) => [n, style.getPropertyValue(`--${n}`)]));

/** @type {(seconds: number, digits?: number) => string} */
export function clock(seconds, digits = 0) {
  const rounded = Number(seconds.toFixed(digits));
  const rest = (rounded % 60).toFixed(digits).padStart(digits ? digits + 3 : 2, "0");
  return `${Math.floor(rounded / 60)}:${rest}`;
}

/**
 * A cleared context that draws in CSS pixels, and the canvas's size in them.
 * @param {HTMLCanvasElement} canvas
 */
export function begin(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const [across, down] = [width, height].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== across || canvas.height !== down) {
    Object.assign(canvas, { width: across, height: down });
  }
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.reset();
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = `11px ${style.fontFamily}`;
  pen.textBaseline = "middle";
  return { pen, width, height };
}

/** @type {(width: number, height: number) => OffscreenCanvasRenderingContext2D} */
export const offscreen = (width, height) =>
  /** @type {OffscreenCanvasRenderingContext2D} */ (new OffscreenCanvas(width, height).getContext("2d"));

/** @type {(pen: Pen, paint: Paint, x: number, y: number, width: number, height: number, radius?: number | number[]) => void} */
export function fill(pen, paint, x, y, width, height, radius = 0) {
  pen.fillStyle = paint;
  pen.beginPath();
  pen.roundRect(x, y, width, height, radius);
  pen.fill();
}

/** @type {(pen: Pen, paint: Paint, text: string | number, x: number, y: number, align?: CanvasTextAlign) => void} */
export function write(pen, paint, text, x, y, align = "left") {
  Object.assign(pen, { fillStyle: paint, textAlign: align });
  pen.fillText(String(text), x, y);
}
