// The open song: bringing it up with its stored edits, transcribing it anew, and exporting it.

import { $, attempt, counted, make, press, say } from "./dom.js";
import { UNEDITED, isEdited } from "./model/edits.js";
import { adoptSettings, hasChosenRecipe, settings, suitRecipe } from "./panels/settings.js";
import { Spectrogram } from "./roll/spectrogram.js";
import { Recording } from "./server/recording.js";
import { ask, cancelAll, download, latest, sending } from "./server/requests.js";
import { Saver } from "./server/saver.js";
import { remember } from "./server/shelf.js";
import { mode, on, player, roll, session, setup, view } from "./state.js";

/** @import {Edits, Piece} from "./model/edits.js" */
/** @import {Query} from "./server/requests.js" */

/** @type {{recording: Recording, saver: Saver} | null} */
let song = null;
/**
 * One for each recording, since it may be at work after that is closed.
 * @type {Map<string, Saver>}
 */
const savers = new Map();

/** @type {(name: "empty" | "song" | "live", title: string) => void} */
export function enter(name, title) {
  cancelAll();
  player.pause();
  song = null;
  document.body.dataset.mode = name;
  $("name").textContent = title;
  $("saved").textContent = "";
  press("microphone", name === "live");
  document.title = title ? `${title} · mirost studio` : "mirost studio";
  history.replaceState(null, "", location.pathname);
  session.restore({ notes: [] }, UNEDITED);
}

/**
 * About the open song.
 * @type {(path: string, query?: Query, options?: RequestInit) => Promise<Response>}
 */
export async function askSong(path, query = {}, options = {}) {
  if (!song) throw new DOMException("No song is open.", "AbortError");
  return song.recording.ask(path, { ...session.settings, ...query }, options);
}

/**
 * A `recipe` is taken over a stored one.
 * @type {(file: File, recipe?: string) => Promise<void>}
 */
export async function openFile(file, recipe) {
  if (file.size > setup.limits.megabytes * 1e6) {
    throw new Error(`The file is over the studio's limit of ${setup.limits.megabytes} MB; save it as FLAC.`);
  }
  // The default recipe is the one that tells a band.
  const first = hasChosenRecipe() ? settings() : {};
  await open(await Recording.send(file, first, latest("song")), recipe);
}

/** @type {(recording: Recording, recipe?: string) => Promise<void>} */
export async function open(recording, recipe) {
  const options = latest("song");
  const { digest, duration } = recording.receipt;
  const warnings = [...recording.receipt.warnings];
  const saver = savers.get(digest) ?? new Saver(digest, report);
  savers.set(digest, saver);
  const work = await saver.load().catch((error) => void warnings.push(error.message));
  const fits =
    work && (recipe ?? work.settings.recipe) === work.settings.recipe && adoptSettings(work.settings);
  if (!fits && !recipe) suitRecipe(recording.receipt.band);
  const used = settings();
  const [spectrogram, sound, transcription] = await Promise.all([
    recording.ask("spectrogram", used, options).then((levels) => Spectrogram.of(setup.scale, levels)),
    recording.ask("sound", used, options).then((wav) => player.decode(wav)),
    // Where a stored recipe is no longer on offer, its notes still are.
    ((fits || !recipe) && work?.transcription) ||
      recording.ask("piece", used, options).then((piece) => piece.json()),
    remember(recording),
  ]);
  options.signal.throwIfAborted();
  enter("song", recording.file.name);
  history.replaceState(null, "", `#${digest}`);
  song = { recording, saver };
  [roll.spectrogram, view.duration] = [spectrogram, duration];
  player.load(sound);
  session.restore(transcription, work?.edits ?? UNEDITED, used);
  view.fit(session.notes, 16);
  if (work) report(saver.isSaved ? "Saved" : "Saving");
  if (warnings.length) say(warnings.join(" "), "fault");
  $("roll").focus({ focusVisible: false });
  session.dispatchEvent(new Event("song"));
  fetchHints();
}

/** Transcribe with the settings in the panel. */
export async function retranscribe() {
  const used = settings();
  latest("hints"); // those for the old notes would only hold up the new ones
  const transcription = await (await askSong("piece", used, latest("notes"))).json();
  if (!song) return;
  const otherRecipe = used.recipe !== session.settings.recipe;
  session.transcribe(transcription, used);
  if (otherRecipe) view.cover(session.notes);
  save();
  fetchHints();
}

/** Give up a change of the recipe that is still under way, and say whether there was one. */
export function abandonRecipe() {
  if (settings().recipe === session.settings.recipe) return false;
  latest("notes");
  fetchHints();
  return adoptSettings(session.settings);
}

/** @param {File} file Of notes, which take the place of the transcription and its edits. */
export async function importFile(file) {
  if (mode() !== "song")
    throw new Error("That is a file of notes; open its recording first, then drop it again.");
  const extension = file.name.slice(file.name.lastIndexOf(".")).toLowerCase();
  const answer = await ask("import", { extension }, { ...latest("import"), method: "POST", body: file }).catch(
    (error) => {
      throw error.name === "AbortError"
        ? error
        : new Error(error.message.replace(`notes${extension}`, () => file.name));
    },
  );
  importPiece(await answer.json());
}

/** @param {Piece} imported */
export function importPiece(imported) {
  if (JSON.stringify(imported) !== JSON.stringify(session.edits.imported))
    replaceEdits({ ...UNEDITED, imported });
}

/** @param {Edits} edits */
export function replaceEdits(edits) {
  if (isEdited(session.edits)) song?.saver.keepAside();
  session.amend(edits);
  view.cover(session.notes);
}

/** @type {(extension: string, query?: Query, notes?: Piece["notes"]) => Promise<void>} */
export async function exportAs(extension, query = {}, notes = session.piece.notes) {
  const title = song?.recording.stem ?? "";
  const wanted = { extension, title, ...session.edits.players, ...query };
  await download(await askSong("export", wanted, sending({ ...session.piece, notes })), title + extension);
}

export const exportRecipe = async () =>
  download(await ask("recipe", settings()), `${song?.recording.stem}.yaml`);

/** @type {Piece | null} */
let hinted = null;

function fetchHints() {
  const options = latest("hints");
  hinted = session.edits.imported;
  const notes = (hinted ?? session.transcription).notes.map((note) => ({ ...note, bend: undefined }));
  const hasScore = setup.opening?.score && setup.opening.name === song?.recording.file.name;
  // Not at once: a slider may still be moving, and the notes themselves come first.
  setTimeout(async () => {
    const answer = await askSong(hasScore ? "mistakes" : "hints", {}, sending({ notes }, options))
      .then((hints) => hints.json())
      .catch((error) => void (hasScore && error.name !== "AbortError" && say(error.message, "fault")));
    if (options.signal.aborted) return;
    session.hints = answer ?? { faint: [], doubts: [] };
    if (!answer || !hasScore) return;
    const [missing, extra] = [
      counted(session.faint.length, "missing note"),
      counted(session.doubts.length, "extra note"),
    ];
    say(`Against the score: ${missing} (outlines, F) and ${extra} (doubts, G).`);
  }, 250);
}

function save() {
  const { edits, transcription } = session;
  song?.saver.save({
    settings: session.settings,
    transcription: isEdited(edits) && !edits.imported ? transcription : null,
    edits,
  });
}

/** @type {(state: string, sentence?: string) => void} */
function report(state, sentence) {
  const failed = state === "Not saved";
  if (failed !== ($("saved").className === "fault") || (sentence && !failed))
    say(sentence ?? "", failed ? "fault" : "news");
  $("saved").replaceChildren(make("span", { title: sentence ?? "" }, state));
  $("saved").className = failed ? "fault" : "";
}

/** Take up what another tab has stored meanwhile. */
async function catchUp() {
  if (song && (await song.saver.isBehind())) await open(song.recording);
}

on("edits", () => {
  save();
  if (session.edits.imported !== hinted) fetchHints();
});
on("settings", () => (adoptSettings(session.settings), fetchHints()));
addEventListener("focus", () => attempt(catchUp));
