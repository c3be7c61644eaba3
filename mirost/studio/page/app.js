// The page's state, and what each button and key does to it.

import { bindActions, watchFiles } from "./actions.js";
import { neighbour, watchPointer } from "./gestures.js";
import { showNote, showPartials } from "./inspector.js";
import { Take } from "./microphone.js";
import { clock, noteName } from "./paint.js";
import { Player } from "./player.js";
import { ask, download, latest } from "./requests.js";
import { Roll } from "./roll.js";
import { settings, watchSettings } from "./settings.js";
import { Spectrogram } from "./spectrogram.js";

const $ = (id) => document.getElementById(id);
const { recipes, scale, limits } = await (await ask("setup")).json();
const roll = new Roll($("roll"), $("overview"));
const player = new Player();
const { view } = roll;
const page = document.body.dataset;
let song = null; // {path, stem}
let take = null;
let waiting = 0;

/** Run a task under the progress bar, and show why it failed if it did. */
async function attempt(task) {
  $("message").textContent = "";
  $("busy").hidden = !++waiting;
  try {
    await task();
  } catch (error) {
    if (error.name !== "AbortError") $("message").textContent = error.message;
  }
  $("busy").hidden = !--waiting;
}

function enter(mode, name) {
  page.mode = mode;
  $("name").textContent = name;
  $("summary").textContent = "";
  $("microphone").ariaPressed = mode === "live";
  document.title = name ? `${name} · mirost studio` : "mirost studio";
  for (const topic of ["song", "notes"]) latest(topic);
  player.pause();
  choose(null);
}

async function open(file) {
  if (file.size > limits.megabytes * 1e6) {
    throw new Error(`The file is over the studio's limit of ${limits.megabytes} MB; save it as FLAC.`);
  }
  if (take) endTake();
  const options = latest("song");
  const sent = await ask("songs", settings(), { ...options, method: "POST", body: file });
  const { id, duration, warnings } = await sent.json();
  const path = `songs/${id}`;
  const [picture, sound, notes] = await Promise.all([
    ask(`${path}/spectrogram`, settings(), options),
    ask(`${path}/sound`, {}, options).then(async (wav) => player.decode(await wav.arrayBuffer())),
    fetchNotes(path, options),
  ]);
  const [start, step] = ["X-Start", "X-Step"].map((name) => Number(picture.headers.get(name)));
  roll.spectrogram = Spectrogram.of(scale, new Uint8Array(await picture.arrayBuffer()), start, step);
  song = { path, stem: file.name.replace(/(.)\.[^.]*$/, "$1") };
  enter("song", file.name);
  player.load(sound);
  view.duration = duration;
  view.fit(notes, 16);
  show(notes);
  $("length").textContent = clock(duration);
  $("message").textContent = warnings.join(" ");
  $("roll").focus({ focusVisible: false });
  seek(0);
}

async function fetchNotes(path, options) {
  const rows = await (await ask(`${path}/notes`, settings(), options)).json();
  return rows.map(([onset, offset, midi, velocity]) => ({ onset, offset, midi, velocity }));
}

function show(notes) {
  const old = roll.selected;
  roll.notes = player.notes = notes;
  $("summary").textContent = `${notes.length} ${notes.length === 1 ? "note" : "notes"}`;
  choose(notes.find((note) => note.midi === old?.midi && Math.abs(note.onset - old.onset) < 0.06));
}

function choose(note) {
  const options = latest("partials");
  Object.assign(roll, { selected: note, partials: [] }).redraw();
  showNote(note);
  if (!note) return;
  attempt(async () => {
    const answer = await ask(`${song.path}/partials`, { ...settings(), ...note }, options);
    const found = await answer.json();
    Object.assign(roll, { partials: found.partials }).redraw();
    showPartials(note, found);
  });
}

function visit(note) {
  if (!note) return;
  choose(note);
  if (player.playing) return;
  player.audition(note);
  seek(note.onset, note.midi);
}

function seek(time, midi) {
  player.time = time;
  view.reveal(player.time, midi);
  follow();
}

let frame = 0;
/** Keep the cursor where the sound is, for as long as there is any. */
function follow() {
  cancelAnimationFrame(frame);
  roll.moving = Boolean(take) || player.playing;
  if (take) {
    roll.cursor = view.duration = take.time;
    view.start = take.time - 0.9 * view.span;
    const pitches = roll.sounding().map((note) => note.midi);
    $("sounding").textContent = pitches.sort((a, b) => a - b).map(noteName).join(" ");
    $("summary").textContent = `${take.notes.length} notes`;
  } else if (page.mode === "song") {
    // Whoever has scrolled away from the cursor is left there.
    if (player.playing && view.shows(roll.cursor)) view.reveal(player.time);
    roll.cursor = player.time;
    $("now").textContent = clock(player.time, 1);
    $("play").ariaLabel = player.playing ? "Pause" : "Play";
  }
  roll.redraw();
  if (roll.moving) frame = requestAnimationFrame(follow);
}

function togglePlaying() {
  if (player.playing) player.pause();
  else player.play();
  view.reveal(player.time);
  follow();
}

let timeLimit = 0;
async function toggleMicrophone() {
  if (take) return open(endTake());
  const started = await Take.start(scale, async (reason) => {
    if (take !== started) return;
    await attempt(toggleMicrophone);
    $("message").textContent = reason;
  });
  if (take) return started.stop(); // the button was pressed twice
  take = started;
  timeLimit = setTimeout(() => attempt(toggleMicrophone), (60 * limits.minutes - 2) * 1000);
  enter("live", "Listening");
  Object.assign(roll, { notes: take.notes, spectrogram: take.spectrogram });
  Object.assign(view, { span: 10, bottom: 26.5, pitches: 76 });
  follow();
}

function endTake() {
  const file = take.stop();
  take = null;
  clearTimeout(timeLimit);
  enter("empty", "");
  return file;
}

function zoom(factor) {
  view.zoom(factor, view.shows(roll.cursor) ? roll.cursor : view.start + view.span / 2);
}

const zoomPitches = (factor) =>
  view.zoomPitches(factor, roll.selected?.midi ?? view.bottom + view.pitches / 2);
const save = (path, extension) => attempt(() => download(path, settings(), song.stem + extension));
const hear = (choice) => document.querySelector(`[name=hear][value=${choice}]`).click();

// Each action with the ids of its buttons and its keys.
const anytime = [
  [() => $("file").click(), "#open #welcome-open o"],
  [() => attempt(toggleMicrophone), "#microphone #welcome-microphone #stop m"],
  [() => $("keys").showModal(), "#show-keys ?"],
];
const onSong = [
  [togglePlaying, "#play space"],
  [() => save(`${song.path}/midi`, ".mid"), "#save-midi d"],
  [() => save("recipe", ".yaml"), "#save-recipe"],
  [() => zoom(1.6), "#zoom-in + ="],
  [() => zoom(1 / 1.6), "#zoom-out -"],
  [() => view.fit(roll.notes, view.duration), "#zoom-all 0"],
  [() => zoomPitches(1.3), "]"],
  [() => zoomPitches(1 / 1.3), "["],
  [() => hear("original"), "1"],
  [() => hear("notes"), "2"],
  [() => hear("both"), "3"],
  [() => visit(neighbour(roll, -1, 0)), "arrowleft"],
  [() => visit(neighbour(roll, 1, 0)), "arrowright"],
  [() => visit(neighbour(roll, 0, 1)), "arrowup"],
  [() => visit(neighbour(roll, 0, -1)), "arrowdown"],
  [() => seek(player.time - view.span / 8), "shift+arrowleft"],
  [() => seek(player.time + view.span / 8), "shift+arrowright"],
  [() => seek(0), "home"],
  [() => seek(view.duration), "end"],
  [() => choose(null), "escape"],
];

bindActions(() => (page.mode === "song" ? [...anytime, ...onSong] : anytime), () => roll.redraw());
watchPointer(roll, { enabled: () => page.mode === "song", choose: visit, seek });
watchSettings(recipes, () => attempt(async () => show(await fetchNotes(song.path, latest("notes")))));
watchFiles($("file"), (file) => attempt(() => open(file)));
$("hear").addEventListener("change", ({ target }) => (player.hear = target.value));
$("message").addEventListener("click", ({ target }) => (target.textContent = ""));
$("limits").textContent = `up to ${limits.minutes} minutes and ${limits.megabytes} MB`;
