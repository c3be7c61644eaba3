// Starts the page: binds the commands, and opens the recording that is due.

import { ANYTIME, GROUPS } from "./commands.js";
import { $, attempt, make, say, typed } from "./dom.js";
import { bind, describe } from "./keys.js";
import { endTake } from "./listening.js";
import "./panels/inspector.js";
import "./panels/parts.js";
import { watchSettings } from "./panels/settings.js";
import "./place.js";
import { ask } from "./server/requests.js";
import { forget, recent } from "./server/shelf.js";
import { importFile, importPiece, open, openFile, retranscribe } from "./song.js";
import { mode, roll, setup } from "./state.js";

/** @param {File | undefined} file */
function receive(file) {
  if (!file) return;
  say("");
  if (setup.imports.some((extension) => file.name.toLowerCase().endsWith(extension)))
    return attempt(() => importFile(file));
  endTake();
  return attempt(() => openFile(file));
}

/** Open what this tab had before a reload, or what the command was given, or offer the last few. */
async function resume() {
  const [recordings, { opening }] = [await recent(), setup];
  const last = recordings.find(({ receipt }) => `#${receipt.digest}` === location.hash);
  for (const recording of recordings) {
    const { name } = recording.file;
    const row = make(
      "li",
      {},
      make("button", { onclick: () => attempt(() => open(recording)) }, make("bdi", {}, name)),
      make(
        "button",
        { ariaLabel: `Forget ${name}`, onclick: () => forget(recording).then(() => row.remove()) },
        "×",
      ),
    );
    $("recent").append(row);
  }
  if (last) return open(last);
  if (!opening) return location.hash && say("Drop the recording again, and its edits come back.");
  const file = new File([await (await ask("opening")).blob()], opening.name);
  await openFile(file, opening.recipe ? setup.recipes[0].name : undefined);
  if (opening.notes) importPiece(await (await ask("opening/notes")).json());
}

const chooser = typed("file", HTMLInputElement);
chooser.addEventListener("change", () => {
  receive(chooser.files?.[0]);
  chooser.value = "";
});
for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
  addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop") receive(event.dataTransfer?.files[0]);
  });
}
describe(GROUPS);
bind(
  () => (mode() === "song" ? Object.values(GROUPS).flat() : ANYTIME),
  () => (say(""), roll.redraw()),
);
watchSettings(() => (say(""), attempt(retranscribe)));
addEventListener("pointerdown", ({ target }) => (target === roll.canvas || target === $("message")) && say(""));
$("limits").textContent = `up to ${setup.limits.minutes} minutes and ${setup.limits.megabytes} MB`;
attempt(resume);
