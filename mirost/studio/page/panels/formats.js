// The dialog that exports the chosen parts: as a lead sheet, a full score, or in any other format.

import { $, attempt, make, typed } from "../dom.js";
import { describePlayers } from "../model/players.js";
import { exportAs } from "../song.js";
import { session, setup } from "../state.js";
import { findBars } from "./bars.js";
import { findChords } from "./chords.js";

/** @type {Record<string, string>} A plugin's format has its writer's own words. */
const USES = {
  ".mid": "MIDI, for a sequencer or a keyboard",
  ".musicxml": "A score for a notation program",
  ".mxl": "The same score, compressed",
  ".tsv": "A table of the notes, which mirost can learn from",
  ".csv": "A table of the notes, for a spreadsheet",
  ".json": "Everything, to open again in mirost",
  ".jams": "Annotations, for research",
};

/** The parts that are shown start out as chosen. */
export function showFormats() {
  const boxes = session.parts.map((part) => {
    const box = document.createElement("input");
    Object.assign(box, { type: "checkbox", value: part, checked: !session.muted.has(part) });
    return make("label", {}, box, make("bdi", {}, part || "no part"));
  });
  $("export-parts").replaceChildren(...(boxes.length > 1 ? boxes : []));
  const { players } = session.edits;
  $("export-players").textContent = players ? `Written for ${describePlayers(players)}.` : "";
  typed("formats", HTMLDialogElement).showModal();
}

function chosenNotes() {
  const boxes = [...$("export-parts").querySelectorAll("input")];
  const unwanted = boxes.filter((box) => !box.checked).map((box) => box.value);
  if (boxes.length && unwanted.length === boxes.length) throw new Error("No part is chosen; tick one or more.");
  return session.piece.notes.filter((note) => !unwanted.includes(note.part ?? ""));
}

// Bars and chords are found in the page, where the user can correct those that were printed.

/** @param {string} extension */
async function exportLeadSheet(extension) {
  const notes = chosenNotes().map((note) => ({ ...note, own: Boolean(note.edited) }));
  if (!session.piece.chords) await findChords();
  await exportAs(extension, { leadsheet: true }, notes);
}

/** @param {string} extension */
async function exportScore(extension) {
  const notes = chosenNotes();
  if (!session.piece.beats) await findBars();
  await exportAs(extension, {}, notes);
}

for (const format of ["pdf", "musicxml"]) {
  $(`lead-${format}`).onclick = () => attempt(() => exportLeadSheet(`.${format}`));
  $(`full-${format}`).onclick = () => attempt(() => exportScore(`.${format}`));
}
for (const { extension, description } of setup.formats.filter(({ extension }) => extension !== ".pdf")) {
  const onclick = () =>
    attempt(() =>
      exportAs(extension, { quantize: typed("quantize", HTMLInputElement).checked }, chosenNotes()),
    );
  $("format-list").append(
    make("button", { onclick }, extension),
    make("small", {}, USES[extension] ?? description),
  );
}
