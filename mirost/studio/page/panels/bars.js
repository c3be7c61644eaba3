// Beats, metre and key: finding them, and the user's say in them.

import { $, attempt, enable, say, typed } from "../dom.js";
import { tempo, withMetre } from "../model/beats.js";
import { latest, sending } from "../server/requests.js";
import { askSong } from "../song.js";
import { on, session } from "../state.js";

/** @import {Beats} from "../model/beats.js" */

const METRES = "2/2 2/4 3/2 3/4 3/8 4/4 5/4 5/8 6/4 6/8 7/4 7/8 9/8 12/8".split(" ");
const FIFTHS = "Cb Gb Db Ab Eb Bb F C G D A E B F# C# G# D# A#".split(" ");
const KEYS = [
  ...FIFTHS.slice(0, 15).map((tonic) => `${tonic} major`),
  ...FIFTHS.slice(3).map((tonic) => `${tonic} minor`),
];

const [metres, keys] = ["metre", "key"].map((id) => typed(id, HTMLSelectElement));

/** From the notes as they are now, in the metre and key that are shown. */
export async function findBars() {
  const { notes, key } = session.piece;
  const query = { metre: metres.value };
  const found = await (await askSong("bars", query, sending({ notes }, latest("bars")))).json();
  session.amend({ beats: found.beats, key: key ?? found.key });
}

/** @param {(beats: Beats) => Beats} how */
export function changeBeats(how) {
  const { beats } = session.piece;
  if (!beats) return say("There are no beats yet; press B to find them.");
  const changed = how(beats);
  if (changed !== beats) session.amend({ beats: changed });
}

/** @type {(select: HTMLSelectElement, value: string) => void} */
function choose(select, value) {
  if (![...select.options].some((option) => option.value === value)) select.add(new Option(value, value));
  select.value = value;
}

metres.append(...METRES.map((metre) => new Option(metre, metre)));
keys.append(...KEYS.map((key) => new Option(key.replace("#", "♯").replace("b ", "♭ "), key)));
metres.addEventListener("change", () => {
  if (session.piece.beats && metres.value) changeBeats((beats) => withMetre(beats, metres.value));
  else attempt(findBars);
});
keys.addEventListener("change", () => session.amend({ key: keys.value || null }));
on("notes", () => {
  const { beats, key } = session.piece;
  choose(metres, beats?.metre ?? "");
  choose(keys, key ?? "");
  $("tempo").textContent = beats ? `${tempo(beats).toFixed()} beats a minute` : "";
  for (const id of ["downbeat", "halve", "double"]) enable(id, Boolean(beats));
});
