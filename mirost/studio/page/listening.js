// The microphone's notes as they come, and the take as a song afterwards.

import { $, attempt, counted, say } from "./dom.js";
import { pitchName } from "./model/notes.js";
import { enter, openFile } from "./song.js";
import { Take } from "./sound/microphone.js";
import { roll, setup, view } from "./state.js";

/** @type {Take | null} */
let take = null;
let timeLimit = 0;

export async function toggleMicrophone() {
  const file = endTake();
  if (file) return openFile(file);
  const started = await Take.start(setup.scale, async (reason) => {
    if (take !== started) return;
    await attempt(toggleMicrophone);
    say(reason, "fault");
  });
  if (take) return void started.stop(); // the button was pressed twice
  take = started;
  timeLimit = setTimeout(() => attempt(toggleMicrophone), (60 * setup.limits.minutes - 2) * 1000);
  enter("live", "Listening");
  roll.show({ notes: take.notes });
  Object.assign(roll, { spectrogram: take.spectrogram, moving: true, loop: null });
  Object.assign(view, { span: 10, bottom: 26.5, pitches: 76 });
  follow();
}

/** What the microphone heard, if it was listening. */
export function endTake() {
  const file = take?.stop();
  take = null;
  clearTimeout(timeLimit);
  if (file) enter("empty", "");
  return file;
}

function follow() {
  if (!take) return;
  roll.cursor = view.duration = take.time;
  view.start = take.time - 0.9 * view.span;
  const pitches = roll.sounding().map((note) => note.midi);
  $("sounding").textContent = pitches
    .sort((a, b) => a - b)
    .map(pitchName)
    .join(" ");
  $("summary").textContent = counted(take.notes.length, "note");
  roll.redraw();
  requestAnimationFrame(follow);
}
