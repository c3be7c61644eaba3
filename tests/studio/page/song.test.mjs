// Correcting a song of several parts.

import assert from "node:assert/strict";
import { test } from "node:test";

import { own, transpose } from "../../../mirost/studio/page/model/changes.js";
import { setChord } from "../../../mirost/studio/page/model/chords.js";
import { UNEDITED } from "../../../mirost/studio/page/model/edits.js";
import { barsAround, copiesAt, excerpt } from "../../../mirost/studio/page/model/passages.js";
import { Session } from "../../../mirost/studio/page/model/session.js";
import { note, rows } from "./samples.mjs";

const band = [
  note(0, 4, 48, "other"),
  note(1, 2, 60, "voice"),
  note(2, 3, 62, "voice"),
  note(3, 4, 64, "voice"),
];
const plain = band.map((one) => ({ ...one, part: undefined }));

function open(notes, recipe) {
  const session = new Session();
  session.restore({ notes }, UNEDITED, { recipe });
  return session;
}

const voice = (session) =>
  rows(session.notes.filter((one) => one.part === "voice")).map((row) => row.slice(0, 3));

test("a corrected tune stays in one part, whichever recipe came first", () => {
  for (const [before, after] of [
    [band, plain],
    [plain, band],
  ]) {
    const session = open(before, "first");
    session.select([session.notes[2]]);
    session.change((notes) => transpose(notes, 1));
    session.transcribe({ notes: after }, { recipe: "second" });
    assert.deepEqual(voice(session), [
      [1, 2, 60],
      [2, 3, 63],
      [3, 4, 64],
    ]);
    assert.equal(session.notes[0].part, "other");
  }
});

test("undo takes back a change of the recipe, and leaves the bars", () => {
  const [session, beats] = [open(band, "song"), { time: [0, 1], number: [1, 2], metre: "2/4" }];
  session.amend({ beats });
  session.transcribe({ notes: plain }, { recipe: "default" });
  session.undo();
  assert.deepEqual([session.settings.recipe, session.notes, session.piece.beats], ["song", band, beats]);
  session.redo();
  assert.deepEqual([session.settings.recipe, session.notes], ["default", plain]);
});

test("a note added to a voice shortens its neighbours, and one added to chords does not", () => {
  const session = open(band);
  session.insert([own(note(1.5, 2.5, 61, "voice"))]);
  assert.deepEqual(voice(session), [
    [1, 1.5, 60],
    [1.5, 2.5, 61],
    [2.5, 3, 62],
    [3, 4, 64],
  ]);
  assert.deepEqual(rows(session.selected), [[1.5, 2.5, 61, "voice"]]);
  session.undo();
  session.insert([own(note(1, 2, 52, "other"))]);
  assert.deepEqual(
    session.notes.filter((one) => !one.edited),
    band,
  );
});

test("a pasted tune follows the beats, and takes the place of what was heard there", () => {
  const beats = { time: [1, 2, 3, 3.5, 4], number: [1, 2, 1, 2, 1], metre: "2/4" };
  const session = open(band);
  session.insert(copiesAt(band.slice(1, 3), 3, beats));
  assert.deepEqual(voice(session).slice(2), [
    [3, 3.5, 60],
    [3.5, 4, 62],
  ]);
  assert.deepEqual(rows(copiesAt([band[1]], 7)), [[7, 8, 60, "voice"]]);
});

test("doubts go forward from the cursor, in the parts that are shown", () => {
  const session = open(band);
  assert.equal(session.hasHints, false);
  session.hints = { faint: [], doubts: [band[3], band[0], band[1]] };
  session.toggleSolo("voice");
  const visit = (step) => (session.select([session.nextDoubt(step, 2)]), session.selected[0].midi);
  assert.deepEqual([1, 1, 1, -1].map(visit), [64, 60, 64, 60]);
});

test("a chord is renamed, split or dropped, and equal neighbours become one", () => {
  const chords = [
    [0, 2, "C"],
    [2, 4, "G"],
  ];
  assert.deepEqual(setChord(chords, 2.01, "F", 9), [
    [0, 2, "C"],
    [2, 4, "F"],
  ]);
  assert.deepEqual(setChord(chords, 1, "G", 9), [
    [0, 1, "C"],
    [1, 4, "G"],
  ]);
  assert.deepEqual(setChord(chords, 3, null, 9), [[0, 4, "C"]]);
  assert.deepEqual(setChord([], 3, "D", 9), [[3, 9, "D"]]);
});

test("the score gets the bars in view, and no more than sixteen", () => {
  const time = Array.from({ length: 100 }, (_, n) => n);
  const beats = { time, number: time.map((n) => (n % 2) + 1), metre: "2/4" };
  assert.deepEqual(
    [barsAround(beats, 3, 7, 0), barsAround(beats, 0, 99, 40)],
    [
      [2, 8],
      [32, 64],
    ],
  );
  const cut = excerpt(
    {
      notes: band,
      chords: [
        [0, 1, "G"],
        [1, 4, "C"],
      ],
    },
    2,
    3,
  );
  assert.deepEqual([rows(cut.notes), cut.chords], [[[2, 3, 62, "voice"]], [[2, 3, "C"]]]);
});
