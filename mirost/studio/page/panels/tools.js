// Keeps the roll and the row of tools in step with the session.

import { $, counted, enable, press } from "../dom.js";
import { isEdited } from "../model/edits.js";
import { on, roll, session } from "../state.js";

const NEED_NOTES = ["delete", "split", "join", "copy", "up", "down", "octave-up", "octave-down", "part"];
let outlines = true;

export function toggleOutlines() {
  press("outlines", (outlines = !outlines));
  showHints();
}

function showHints() {
  roll.faint = outlines ? session.faint : [];
  $("doubts").textContent = session.hasHints ? String(session.doubts.length) : "…";
  roll.redraw();
}

on("notes", () => {
  roll.show({ ...session.piece, notes: session.notes });
  $("summary").textContent = counted(session.piece.notes.length, "note");
  $("imported").hidden = !session.edits.imported;
  enable("undo", session.canUndo);
  enable("redo", session.canRedo);
  enable("start-over", isEdited(session.edits));
});
on("notes hints", showHints);
on("selection", () => {
  roll.selected = session.selected;
  for (const id of NEED_NOTES) enable(id, session.selected.length > 0);
  roll.redraw();
});
