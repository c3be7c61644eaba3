// The dialog with a button for each format that notes can be exported in.

import { $, attempt, make, typed } from "../dom.js";
import { exportAs } from "../song.js";
import { setup } from "../state.js";

for (const { extension, description } of setup.formats) {
  const onclick = () =>
    attempt(() => exportAs(extension, { quantize: typed("quantize", HTMLInputElement).checked }));
  $("format-list").append(make("button", { onclick }, extension), make("small", {}, description));
}
