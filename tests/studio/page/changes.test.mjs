import assert from "node:assert/strict";
import { test } from "node:test";

import {
  assign,
  join,
  move,
  moveEnds,
  moveStarts,
  split,
  transpose,
} from "../../../mirost/studio/page/model/changes.js";
import { note, rows } from "./samples.mjs";

const chord = [note(1, 2, 60), note(1.5, 3, 64)];

test("moved notes keep their distances at the song's ends", () => {
  assert.deepEqual(rows(move(chord, -5, 10)), [
    [0, 1, 60],
    [0.5, 2, 64],
  ]);
  assert.deepEqual(rows(move(chord, 50, 10)), [
    [8, 9, 60],
    [8.5, 10, 64],
  ]);
});

test("a resized note keeps a length, inside the song", () => {
  assert.deepEqual(rows(moveStarts(chord, 1.2)), [
    [1.96, 2, 60],
    [2.7, 3, 64],
  ]);
  assert.deepEqual(rows(moveStarts(chord, -1.2)), [
    [0, 2, 60],
    [0.3, 3, 64],
  ]);
  assert.deepEqual(rows(moveEnds(chord, -9, 10)), [
    [1, 1.04, 60],
    [1.5, 1.54, 64],
  ]);
  assert.deepEqual(rows(moveEnds(chord, 7.5, 10)), [
    [1, 9.5, 60],
    [1.5, 10, 64],
  ]);
});

test("transposing keeps the intervals, and drums move only by themselves", () => {
  const kick = note(0, 0.1, 36, "drums");
  assert.equal(transpose(chord, 64), chord);
  assert.deepEqual(
    transpose([...chord, kick], 12).map((one) => one.midi),
    [72, 76, 36],
  );
  assert.deepEqual(
    [1, 3, -1].map((steps) => transpose([kick], steps)[0].midi),
    [38, 42, 36],
  );
});

test("notes are split at a time that they hold, or else in the middle", () => {
  assert.deepEqual(rows(split(chord, 2.5)), [
    [1, 2, 60],
    [1.5, 2.5, 64],
    [2.5, 3, 64],
  ]);
  assert.deepEqual(rows(split([chord[0]], 1)), [
    [1, 1.5, 60],
    [1.5, 2, 60],
  ]);
  assert.equal(split([note(1, 1.05, 60)], 1.02).length, 1);
});

test("a line is joined at its longest pitch, and chords pitch by pitch", () => {
  const sung = [note(1, 1.1, 59), note(1.1, 1.5, 60), note(1.5, 2, 61), note(2, 2.3, 60)];
  assert.deepEqual(rows(join(sung)), [[1, 2.3, 60]]);
  const twice = [note(0, 1, 60), note(0, 1, 64), note(1, 2, 60), note(1, 2, 64)];
  assert.deepEqual(rows(join(twice)), [
    [0, 2, 60],
    [0, 2, 64],
  ]);
  assert.equal(join([note(0, 1, 60, "voice"), note(1, 2, 60, "bass")]).length, 2);
});

test("a bend stays where it was heard", () => {
  const bent = {
    ...note(1, 2, 60),
    bend: [
      [0, -1],
      [0.4, 0],
      [0.8, 0.5],
    ],
  };
  const [first, second] = split([bent], 1.5);
  assert.deepEqual(
    [first.bend, second.bend],
    [
      [
        [0, -1],
        [0.4, 0],
      ],
      [[0.3, 0.5]],
    ],
  );
  assert.deepEqual(join([first, second])[0].bend, bent.bend);
  const above = { ...note(2, 2.2, 61), bend: [[0.1, -0.25]] };
  assert.deepEqual(join([bent, above])[0].bend.at(-1), [1.1, 0.75]);
});

test("a note that leans to a neighbour keeps its sound when it is put there", () => {
  const sharp = {
    ...note(1, 2, 60),
    bend: [
      [0, 0.25],
      [1, 0.5],
    ],
  };
  assert.deepEqual(transpose([sharp], 1)[0].bend, [
    [0, -0.75],
    [1, -0.5],
  ]);
  for (const [moved] of [transpose([sharp], -1), transpose([sharp], 12), transpose([sharp, chord[1]], 1)]) {
    assert.deepEqual(moved.bend, sharp.bend);
  }
});

test("a pitch that goes to the drums becomes a drum of the kit", () => {
  assert.deepEqual(rows(assign([note(0, 1, 31), note(0, 1, 90)], "drums")), [
    [0, 1, 36, "drums"],
    [0, 1, 42, "drums"],
  ]);
  assert.deepEqual(rows(assign(chord, "voice")), [
    [1, 2, 60, "voice"],
    [1.5, 3, 64, "voice"],
  ]);
});
