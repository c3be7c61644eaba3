// The panel about the selection: a note's facts, its spectrum and the partials carried to it.

import { $, counted, make, typed } from "../dom.js";
import { extent, isDrum, noteName, toHertz } from "../model/notes.js";
import { begin, clock, colour, write } from "../roll/paint.js";
import { latest } from "../server/requests.js";
import { askSong } from "../song.js";
import { on, roll, session } from "../state.js";

/** @import {Note} from "../model/notes.js" */
/** @import {Overtone} from "../roll/roll.js" */
/** @typedef {{hertz: number[], spectrum: number[], carried: number[], partials: Overtone[]}} Analysis */

function showSelection() {
  const { selected } = session;
  const note = selected.length === 1 ? selected[0] : null;
  const [start, end] = extent(selected);
  const facts = [`${clock(selected.length ? start : 0, 2)}, for ${(end - start).toFixed(2)} s`];
  if (note)
    facts.push([`MIDI ${note.midi}`, `velocity ${note.velocity}`, note.part].filter(Boolean).join(", "));
  $("no-note").hidden = selected.length > 0;
  $("note-name").textContent = note ? noteName(note) : selected.length ? counted(selected.length, "note") : "";
  $("note-facts").textContent = selected.length ? facts.join("\n") : "";
  const reason = session.faint.includes(selected[0]) ? session.faintReason : note && session.doubtAbout(note);
  $("reason").textContent = reason ?? "";
  $("verdict").hidden = !reason;

  const options = latest("partials");
  roll.partials = [];
  if (!note || isDrum(note)) return void ($("partials").hidden = true);
  askSong("partials", { midi: note.midi, onset: note.onset, offset: note.offset }, options)
    .then(async (answer) => showPartials(note, await answer.json()))
    .catch(() => ($("partials").hidden ||= !options.signal.aborted)); // such as a pitch beyond the recipe's
}

/** @type {(note: Note, analysis: Analysis) => void} */
function showPartials(note, { hertz, spectrum, carried, partials }) {
  Object.assign(roll, { partials }).redraw();
  $("partials").hidden = false;
  $("partial-rows").replaceChildren(...partials.map(row));
  const { pen, width, height } = begin(typed("spectrum", HTMLCanvasElement));
  const [first, last] = [hertz[0], hertz[hertz.length - 1]];
  const [low, high] = [Math.max(first, toHertz(note.midi) / 2.5), Math.min(last, toHertz(note.midi) * 18)];
  const x = (/** @type {number} */ frequency) => (width * Math.log(frequency / low)) / Math.log(high / low);
  const base = height - 20;
  for (const values of [spectrum, carried]) {
    pen.beginPath();
    pen.moveTo(x(first), base);
    values.forEach((value, n) => pen.lineTo(x(hertz[n]), base - (base - 8) * Math.sqrt(value)));
    pen.lineTo(x(last), base);
    pen.fillStyle = values === carried ? colour.accent : `${colour.blue}a0`;
    pen.fill();
  }
  let labelled = -Infinity;
  for (const partial of partials) {
    if (x(partial.hertz) - labelled < 15) continue;
    labelled = x(partial.hertz);
    write(pen, colour.quiet, partial.number, labelled, base + 11, "center");
  }
}

/** @param {Overtone} partial */
function row({ number, hertz, share }) {
  const [bar, percent] = [make("div", { className: "bar" }), `${Math.round(100 * share)}%`];
  bar.style.setProperty("--filled", percent);
  return make(
    "tr",
    {},
    ...[String(number), hertz.toFixed(), bar, percent].map((content) => make("td", {}, content)),
  );
}

on("selection", showSelection);
