import assert from "node:assert/strict";
import { test } from "node:test";

import {
  assign,
  join,
  move,
  moveEnds,
  moveStarts,
  own,
  split,
  transpose,
} from "../../../mirost/studio/page/model/changes.js";
import { UNEDITED } from "../../../mirost/studio/page/model/edits.js";
import { Session } from "../../../mirost/studio/page/model/session.js";
import { note, rows, seeded } from "./samples.mjs";

function open(...notes) {
  const session = new Session();
  session.restore({ notes }, UNEDITED);
  return session;
}

function change(session, places, how) {
  session.select(places.map((n) => session.notes[n]));
  session.change(how);
}

test("edits fit another transcription, whose notes lie a little elsewhere", () => {
  const session = open(note(1, 2, 60), note(1, 2, 72), note(3, 4, 62));
  change(session, [1], () => []);
  change(session, [1], (notes) => transpose(notes, 1));
  session.replace([], [own(note(5, 6, 50))]);
  const other = [
    note(0.97, 2, 72),
    note(1.02, 2.1, 60),
    note(3.05, 3.5, 62),
    note(5.02, 7, 50),
    note(8, 9, 72),
  ];
  session.transcribe({ notes: other });
  assert.deepEqual(rows(session.notes), [
    [1.02, 2.1, 60],
    [3, 4, 63],
    [5, 6, 50],
    [8, 9, 72],
  ]);
});

test("a deletion takes one note, of its own part", () => {
  const session = open(note(1, 1.05, 38, "bass"), note(1, 1.1, 38, "drums"), note(1.06, 2, 38, "bass"));
  change(session, [0], () => []);
  assert.deepEqual(rows(session.notes), [
    [1, 1.1, 38, "drums"],
    [1.06, 2, 38, "bass"],
  ]);
  session.transcribe({ notes: [note(1, 2, 38)] });
  assert.deepEqual(session.notes, []);
});

test("a note that is led through a chord leaves it whole", () => {
  const session = open(note(1, 2, 60), note(1, 2, 61));
  change(session, [0], (notes) => transpose(notes, 1));
  assert.deepEqual(rows(session.notes), [[1, 2, 61]]);
  session.change((notes) => transpose(notes, 1));
  assert.deepEqual(rows(session.notes), [
    [1, 2, 61],
    [1, 2, 62],
  ]);
});

test("deleting an own note does not bare the one that it hid", () => {
  const session = open(note(1, 2, 60), note(1, 2, 72));
  change(session, [1], (notes) => transpose(notes, -12));
  session.change(() => []);
  assert.deepEqual(session.notes, []);
});

test("deleting an own note spares the one just after it", () => {
  const session = open(note(1.06, 1.2, 38, "drums"));
  session.replace([], [own(note(1, 1.05, 38, "drums"))]);
  session.change(() => []);
  assert.deepEqual(rows(session.notes), [[1.06, 1.2, 38, "drums"]]);
});

test("a lengthened note ends at the next, until it covers most of that", () => {
  const session = open(note(1, 2, 60), note(2, 3, 60));
  change(session, [0], (notes) => moveEnds(notes, 0.2, 10));
  assert.deepEqual(rows(session.notes), [
    [1, 2, 60],
    [2, 3, 60],
  ]);
  session.change((notes) => moveEnds(notes, 0.8, 10));
  assert.deepEqual([rows(session.notes), session.edits.added.length], [[[1, 2.8, 60]], 1]);
});

test("imported notes stay whatever is transcribed, until that is undone", () => {
  const session = open(note(1, 2, 60));
  session.amend({ imported: { notes: [note(0, 1, 40)], key: "F major" } });
  session.transcribe({ notes: [note(1, 2, 61)] });
  assert.deepEqual([rows(session.notes), session.piece.key], [[[0, 1, 40]], "F major"]);
  session.undo();
  assert.deepEqual(rows(session.notes), [[1, 2, 61]]);
});

test("hints go once they are accepted, removed or vouched for", () => {
  const heard = [note(1, 2, 60), note(1, 2, 72), note(2, 3, 64)];
  const session = open(...heard);
  session.hints = { faint: [...heard, note(4, 5, 50), note(6, 7, 51)], doubts: [heard[2], heard[0], heard[1]] };
  assert.deepEqual(rows(session.faint), [
    [4, 5, 50],
    [6, 7, 51],
  ]);
  session.replace([session.faint[0]], [own(session.faint[0])]);
  session.replace([session.faint[0]], []);
  for (const how of [() => [], (notes) => notes.map((one) => own(one))]) {
    session.select([session.nextDoubt(1)]);
    session.change(how);
  }
  assert.deepEqual(
    [session.faint, rows(session.notes)],
    [
      [],
      [
        [1, 2, 72],
        [2, 3, 64],
        [4, 5, 50],
      ],
    ],
  );
  assert.deepEqual(
    [1, 1, -1].map((step) => session.nextDoubt(step).midi),
    [64, 64, 64],
  );
});

test("muted parts are out of reach, but still in the piece", () => {
  const session = open(note(1, 2, 40, "bass"), note(1, 2, 60, "other"), note(1, 2, 70, "voice"));
  session.select(session.notes);
  session.toggleSolo("voice");
  assert.deepEqual([rows(session.selected), session.piece.notes.length], [[[1, 2, 70, "voice"]], 3]);
  session.toggleMute("bass");
  assert.deepEqual([session.notes.length, session.isSolo("voice")], [2, false]);
});

test("any run of edits leaves playable notes, is stored whole, and can be undone and redone", () => {
  for (let seed = 1; seed <= 25; seed++) {
    const random = seeded(seed * 7919);
    const amount = () => (random(200) - 100) / 80;
    const session = open(
      ...Array.from({ length: 24 }, (_, n) => note(n / 4, n / 4 + 0.7, 60 + (n % 3), "other")),
    );
    const changes = [
      () => [],
      join,
      (notes) => move(notes, amount(), 8),
      (notes) => moveStarts(notes, amount()),
      (notes) => moveEnds(notes, amount(), 8),
      (notes) => split(notes, random(80) / 10),
      (notes) => transpose(notes, random(2) * 2 - 1),
      (notes) => assign(notes, ["voice", "other"][random(2)]),
    ];
    const states = [rows(session.notes)];
    while (states.length < 30 && session.notes.length) {
      const places = new Set([0, 1].map(() => random(session.notes.length)));
      change(session, [...places], changes[random(changes.length)]);
      states.push(rows(session.notes));
      const ends = new Map();
      for (const { onset, offset, midi, part } of session.notes) {
        assert.ok((ends.get(part + midi) ?? 0) <= onset && onset < offset && offset <= 8, `seed ${seed}`);
        ends.set(part + midi, offset);
      }
    }
    const reopened = new Session();
    reopened.restore(...JSON.parse(JSON.stringify([session.transcription, session.edits])));
    assert.deepEqual(rows(reopened.notes), states.at(-1));
    for (const state of states.slice(0, -1).reverse()) {
      session.undo();
      assert.deepEqual(rows(session.notes), state);
    }
    while (session.canRedo) session.redo();
    assert.deepEqual(rows(session.notes), states.at(-1));
  }
});
