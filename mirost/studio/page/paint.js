// What the canvases share: colours, pitches, times, and pixels that match the screen's.

const style = getComputedStyle(document.documentElement);
const names = ["paper", "panel", "line", "text", "quiet", "accent", "blue"];
export const colour = Object.fromEntries(names.map((n) => [n, style.getPropertyValue(`--${n}`)]));

const PITCH_CLASSES = "C C♯ D D♯ E F F♯ G G♯ A A♯ B".split(" ");
export const noteName = (midi) => PITCH_CLASSES[midi % 12] + (Math.floor(midi / 12) - 1);
export const toHertz = (midi) => 440 * 2 ** ((midi - 69) / 12);
export const toMidi = (hertz) => 69 + 12 * Math.log2(hertz / 440);
export const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

export function clock(seconds, digits = 0) {
  const rounded = Number(seconds.toFixed(digits));
  const rest = (rounded % 60).toFixed(digits).padStart(digits ? digits + 3 : 2, "0");
  return `${Math.floor(rounded / 60)}:${rest}`;
}

/** A cleared context that draws in CSS pixels, and the canvas's size in them. */
export function begin(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const [across, down] = [width, height].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== across || canvas.height !== down) {
    Object.assign(canvas, { width: across, height: down });
  }
  const pen = canvas.getContext("2d");
  pen.reset();
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = `11px ${style.fontFamily}`;
  pen.textBaseline = "middle";
  return { pen, width, height };
}

export function fill(pen, paint, x, y, width, height, radius = 0) {
  pen.fillStyle = paint;
  pen.beginPath();
  pen.roundRect(x, y, width, height, radius);
  pen.fill();
}

export function write(pen, paint, text, x, y, align = "left") {
  Object.assign(pen, { fillStyle: paint, textAlign: align });
  pen.fillText(text, x, y);
}
