// Beats, metre and key: finding them, and the user's say in them.

import { attempt, enable, press, say, typed } from "../dom.js";
import { oddBars, tempo, withMetre } from "../model/beats.js";
import { PAUSE, Taps } from "../model/taps.js";
import { latest, sending } from "../server/requests.js";
import { askSong } from "../song.js";
import { on, player, session } from "../state.js";

/** @import {Beats} from "../model/beats.js" */

const METRES = "2/2 2/4 3/2 3/4 3/8 4/4 5/4 5/8 6/4 6/8 7/4 7/8 9/8 12/8".split(" ");
const NEAR = 0.1; // by how much the tempo that is found may differ from the typed one, unremarked
const FIFTHS = "Cb Gb Db Ab Eb Bb F C G D A E B F# C# G# D# A#".split(" ");
const KEYS = [
  ...FIFTHS.slice(0, 15).map((tonic) => `${tonic} major`),
  ...FIFTHS.slice(3).map((tonic) => `${tonic} minor`),
];

const [metres, keys] = ["metre", "key"].map((id) => typed(id, HTMLSelectElement));
const tempos = typed("tempo", HTMLInputElement);
const taps = new Taps();
let [tapTimer, clicking] = [0, false];

/**
 * In the metre and key that are shown, and near a tempo if one is given. The user's corrections
 * are left out, so that mending a note never moves a bar line.
 * @param {number} [near]
 */
export async function findBars(near) {
  const heard = (session.edits.imported ?? session.transcription).notes;
  const notes = heard.length ? heard : session.piece.notes;
  const query = { metre: metres.value, ...(near && { tempo: near }) };
  const found = await (await askSong("bars", query, sending({ notes }, latest("bars")))).json();
  session.amend({ beats: found.beats, key: session.piece.key ?? found.key });
  const followed = tempo(found.beats);
  if (near && Math.abs(followed / near - 1) > NEAR)
    say(`The music has no beat at ${near}, so the bars follow the nearest, at ${followed.toFixed()}.`);
}

/** @param {(beats: Beats) => Beats} how */
export function changeBeats(how) {
  const { beats } = session.piece;
  if (!beats) return say("There are no beats yet; press B to find them.");
  const changed = how(beats);
  if (changed === beats) return;
  session.amend({ beats: changed });
  const wereOdd = oddBars(beats);
  const odd = oddBars(changed).find((bar) => !wereOdd.includes(bar));
  if (odd) say(`Bar ${odd} no longer fits the metre. Shift X counts anew from the cursor on.`);
}

/** Once the tapping stops, the bars are found at its tempo. */
export function tap() {
  const tapped = taps.add(performance.now() / 1000);
  if (!tapped) return say("Go on tapping the beat.");
  tempos.value = (tapped / (player.playing ? player.manner.speed : 1)).toFixed();
  clearTimeout(tapTimer);
  tapTimer = setTimeout(takeTempo, 1000 * PAUSE);
}

export function toggleClick() {
  press("click", (clicking = !clicking));
  player.beats = (clicking && session.piece.beats) || null;
  if (clicking && !session.piece.beats) attempt(findBars);
}

function takeTempo() {
  if (!tempos.value) return;
  if (tempos.validity.valid) attempt(() => findBars(tempos.valueAsNumber));
  else say(`A tempo is from ${tempos.min} to ${tempos.max} beats a minute.`, "fault");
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
tempos.addEventListener("change", takeTempo);
on("notes", () => {
  const { beats, key } = session.piece;
  choose(metres, beats?.metre ?? "");
  choose(keys, key ?? "");
  tempos.value = beats ? tempo(beats).toFixed() : "";
  if (clicking) player.beats = beats ?? null;
  for (const id of ["downbeat", "halve", "double"]) enable(id, Boolean(beats));
});
