import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { Session } from "../../../mirost/studio/page/model/session.js";
import { rows } from "./samples.mjs";

test("edits of version 1 open whole", () => {
  const stored = JSON.parse(readFileSync(new URL("../../stored/v1/edits.json", import.meta.url)));
  const session = new Session();
  session.restore(stored.transcription, stored.edits);
  const { notes, beats, key } = session.piece;
  assert.deepEqual(rows(notes), [
    [0.3, 0.65, 60],
    [0.713, 1.06, 64, "voice"],
  ]);
  assert.deepEqual(
    [notes[0].bend, beats.number, beats.metre, key],
    [
      [
        [0, -0.25],
        [0.2, 0],
      ],
      [3, 1, 2],
      "3/4",
      "C major",
    ],
  );
});

test("stored chords open whole", () => {
  const stored = JSON.parse(readFileSync(new URL("../../stored/v1/edits_with_chords.json", import.meta.url)));
  const session = new Session();
  session.restore(stored.transcription, stored.edits);
  assert.deepEqual(session.piece.chords, [
    [0.3, 0.713, "C:maj"],
    [0.713, 1.126, "A:min7/b3"],
  ]);
});
