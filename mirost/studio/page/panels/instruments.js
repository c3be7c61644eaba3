// Who plays the parts that are shown, and on which strings. The notes themselves stay as they are.

import { $, attempt, counted, make, say, typed } from "../dom.js";
import { change } from "../editing.js";
import { own } from "../model/changes.js";
import { pitchName } from "../model/notes.js";
import { ways } from "../model/players.js";
import { latest, sending } from "../server/requests.js";
import { askSong } from "../song.js";
import { on, roll, session } from "../state.js";
import { swatch } from "./parts.js";

/** @import {Piece} from "../model/edits.js" */
/** @import {Note} from "../model/notes.js" */
/** @import {Players, Way} from "../model/players.js" */
/** @typedef {Omit<Piece, "notes"> & {notes: (Note & {row: number})[]}} Arranged Rows are of `session.notes`. */

const PAUSE = 150; // milliseconds without an edit, before the notes are shared out anew

const [names, tuning, capo] = ["instruments", "tuning", "capo"].map((id) => typed(id, HTMLInputElement));
const choice = typed("way", HTMLSelectElement);
/** @type {Record<string, number[]>} Each player's open strings, from the first. */
let strings = {};
/** @type {Promise<Arranged> | null} */
let arranging = null;
/** @type {Players | null | undefined} Those in the fields. */
let shown = null;
let timer = 0;

/** The notes that are shown, as their players have them. It is worked out once for each edit. */
export function arranged() {
  const [{ notes }, { players }] = [session, session.edits];
  if (!players) return Promise.resolve(numbered());
  return (arranging ??= askPlayers(players).then((answer) => {
    strings = answer.strings;
    showPlaying(notes, answer.piece);
    return answer.piece;
  }));
}

/** Move the selected note to its next string, or to the next player. */
export async function nextWay() {
  if (!session.edits.players) return say("Name the instruments first.");
  await arranged(); // just after an edit, the note has no string yet
  if (choice.hidden) return say("Select one note that an instrument plays.");
  choice.selectedIndex = (choice.selectedIndex + 1) % choice.length;
  takeWay();
}

/** @type {() => Arranged} */
const numbered = () => ({ ...session.piece, notes: session.notes.map((note, row) => ({ ...note, row })) });

/** @type {(players: Players) => Promise<{piece: Arranged, strings: Record<string, number[]>}>} */
async function askPlayers(players) {
  const options = { ...sending(numbered(), latest("players")), quiet: true }; // the panel tells what is lost
  return (await askSong("players", players, options)).json();
}

/** The server is asked first, so that a misspelt name is never stored. */
async function takeFields() {
  const instruments = names.value.trim();
  if (!capo.validity.valid) return say(`A capo is on a fret from ${capo.min} to ${capo.max}.`, "fault");
  const isSame = instruments === session.edits.players?.instruments;
  // Other instruments start with their usual strings.
  const players = { instruments, tuning: isSame ? tuning.value.trim() : "", capo: isSame ? +capo.value : 0 };
  if (instruments) await askPlayers(players);
  say("");
  session.amend({ players: instruments ? players : null });
}

function takeWay() {
  const { player, string } = waysOfSelected()[choice.selectedIndex];
  change((notes) => notes.map((note) => own(note, { chosen_player: player, chosen_string: string })));
}

/** @type {(notes: Note[], piece: Arranged) => void} */
function showPlaying(notes, piece) {
  roll.playing = new Map(notes.map((note) => [note, null]));
  for (const played of piece.notes) roll.playing.set(notes[played.row], played);
  roll.redraw();
  const moved = piece.notes.filter(({ row, midi }) => notes[row].midi !== midi).length;
  const lost = notes.length - piece.notes.length;
  $("unplayable").textContent = [
    lost ? `${counted(lost, "note")} left out, and faded.` : "",
    moved ? `${counted(moved, "note")} moved by octaves.` : "",
  ].join(" ");
  $("frets").hidden = !Object.values(strings).some((pitches) => pitches.length);
  $("players").replaceChildren(...Object.entries(strings).flatMap(legend));
  showWays();
}

/** @type {(entry: [string, number[]]) => HTMLElement[]} */
function legend([part, pitches]) {
  if (!pitches.length) return [make("li", {}, swatch({ part }), make("bdi", {}, part))];
  return pitches.map((pitch, n) =>
    make("li", { title: `${part}, string ${n + 1}` }, swatch({ part, string: n + 1 }), pitchName(pitch)),
  );
}

const playedSelected = () => (session.selected.length === 1 && roll.playing.get(session.selected[0])) || null;

/** @type {() => Way[]} */
function waysOfSelected() {
  const played = playedSelected();
  return played && Object.hasOwn(strings, played.part ?? "") ? ways(played.midi, strings) : [];
}

function showWays() {
  const [played, all] = [playedSelected(), waysOfSelected()];
  choice.hidden = !all.length;
  choice.replaceChildren(
    ...all.map(({ player, string, fret }) => {
      const isTaken = player === played?.part && string === (played.string ?? undefined);
      return new Option(string ? `${player}, string ${string}, fret ${fret}` : player, "", isTaken, isTaken);
    }),
  );
}

function showPlayers() {
  const { players } = session.edits;
  if (players !== shown) {
    shown = players;
    names.value = players?.instruments ?? "";
    tuning.value = players?.tuning ?? "";
    capo.value = String(players?.capo || "");
  }
  clearTimeout(timer);
  latest("players");
  arranging = null;
  if (players) return void (timer = setTimeout(() => attempt(arranged), PAUSE));
  [roll.playing, $("frets").hidden, $("unplayable").textContent] = [new Map(), true, ""];
  $("players").replaceChildren();
}

for (const field of [names, tuning, capo]) field.addEventListener("change", () => attempt(takeFields));
choice.addEventListener("change", takeWay);
on("notes", showPlayers);
on("selection", showWays);
