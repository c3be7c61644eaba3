// The panel about the chosen note: its facts, its spectrum and the partials carried to it.

import { begin, clock, colour, noteName, toHertz, write } from "./paint.js";

const $ = (id) => document.getElementById(id);

export function showNote(note) {
  $("no-note").hidden = Boolean(note);
  $("partials").hidden ||= !note;
  $("note-name").textContent = note ? noteName(note.midi) : "";
  $("note-facts").textContent = note
    ? `${clock(note.onset, 2)}, for ${(note.offset - note.onset).toFixed(2)} s\n` +
      `MIDI ${note.midi}, velocity ${note.velocity}`
    : "";
}

export function showPartials(note, { hertz, spectrum, carried, partials }) {
  $("partials").hidden = false;
  $("partial-rows").replaceChildren(...partials.map(row));
  const { pen, width, height } = begin($("spectrum"));
  const low = Math.max(hertz[0], toHertz(note.midi) / 2.5);
  const high = Math.min(hertz.at(-1), toHertz(note.midi) * 18);
  const x = (frequency) => (width * Math.log(frequency / low)) / Math.log(high / low);
  const base = height - 20;
  for (const [values, paint] of [[spectrum, `${colour.blue}a0`], [carried, colour.accent]]) {
    pen.beginPath();
    pen.moveTo(x(hertz[0]), base);
    values.forEach((value, n) => pen.lineTo(x(hertz[n]), base - (base - 8) * Math.sqrt(value)));
    pen.lineTo(x(hertz.at(-1)), base);
    pen.fillStyle = paint;
    pen.fill();
  }
  let last = -Infinity;
  for (const partial of partials) {
    if (x(partial.hertz) - last < 15) continue;
    last = x(partial.hertz);
    write(pen, colour.quiet, partial.number, last, base + 11, "center");
  }
}

function row({ number, hertz, share }) {
  const line = document.createElement("tr");
  const bar = Object.assign(document.createElement("div"), { className: "bar" });
  const percent = `${Math.round(100 * share)}%`;
  bar.style.setProperty("--filled", percent);
  for (const content of [number, Math.round(hertz), bar, percent]) line.insertCell().append(content);
  return line;
}
