import assert from "node:assert/strict";
import { test } from "node:test";

import * as edit from "../../../mirost/studio/page/model/beats.js";
import { Taps } from "../../../mirost/studio/page/model/taps.js";

const waltz = { time: [1, 2, 3, 4, 5, 6, 7, 8], number: [3, 1, 2, 3, 1, 2, 3, 1], metre: "3/4" };

test("a beat cannot pass its neighbours, or the start", () => {
  assert.deepEqual(
    [2.2, 9, -1].map((to) => edit.moveBeat(waltz, 1, to).time[1]),
    [2.2, 2.95, 1.05],
  );
  assert.equal(edit.moveBeat(waltz, 0, -1).time[0], 0);
});

test("a downbeat counts the whole piece anew, or only what follows", () => {
  assert.deepEqual(edit.setDownbeat(waltz, 5).number, [2, 3, 1, 2, 3, 1, 2, 3]);
  assert.deepEqual(edit.setDownbeat(waltz, 5, 5).number, [3, 1, 2, 3, 1, 1, 2, 3]);
});

test("halving and doubling keep the first downbeat, and undo each other", () => {
  const [slow, quick] = [edit.halve(waltz), edit.double(waltz)];
  assert.deepEqual(
    [slow.time, slow.number],
    [
      [2, 4, 6, 8],
      [1, 2, 3, 1],
    ],
  );
  assert.deepEqual(
    [quick.time.slice(0, 4), quick.number.slice(0, 4)],
    [
      [1, 1.5, 2, 2.5],
      [2, 3, 1, 2],
    ],
  );
  assert.deepEqual([slow, waltz, quick].map(edit.tempo), [30, 60, 120]);
  assert.deepEqual(edit.halve(quick), waltz);
  assert.equal(edit.halve(edit.halve(slow)).time.length, 2);
});

test("a compound metre counts dotted beats", () => {
  assert.deepEqual(edit.withMetre(waltz, "6/8").number, [2, 1, 2, 1, 2, 1, 2, 1]);
  assert.deepEqual(["3/8", "5/4", "9/8", "12/8"].map(edit.beatsInBar), [3, 5, 3, 4]);
});

test("a missed or a false beat changes its own bar and no other", () => {
  const fewer = edit.removeBeat(waltz, 3);
  assert.deepEqual([fewer.number, edit.oddBars(fewer)], [[3, 1, 2, 1, 2, 3, 1], [1]]);
  assert.deepEqual(edit.addBeat(waltz, 2.5).number, [3, 1, 2, 3, 4, 1, 2, 3, 1]);
  assert.deepEqual(edit.removeBeat(waltz, 1).number, [3, 1, 2, 1, 2, 3, 1]);
  assert.deepEqual(edit.addBeat(fewer, 4), waltz);
  assert.deepEqual(edit.addBeat(edit.removeBeat(waltz, 0), 1), waltz);
  assert.equal(edit.addBeat(waltz, 4.01), waltz);
  assert.deepEqual([edit.barAround(waltz, 4.9), edit.barAround(waltz, 1.5)], [[2, 5], null]);
});

test("a change of metre stays on its downbeat", () => {
  const changing = { ...waltz, number: [3, 1, 2, 3, 1, 2, 1, 2], changes: [[4, "2/4"]] };
  const longer = edit.addBeat(changing, 2.5);
  assert.deepEqual([longer.changes, edit.oddBars(longer)], [[[5, "2/4"]], [1]]);
  assert.deepEqual(edit.removeBeat(longer, 2), changing);
});

test("a time snaps to a sixteenth", () => {
  assert.deepEqual(
    [2.3, 0.6, 9.1].map((time) => edit.snap(waltz, time)),
    [2.25, 0.5, 9],
  );
  assert.equal(edit.snap({ ...waltz, metre: "6/8" }, 2.3).toFixed(3), "2.333");
});

test("four taps give a tempo, and a pause starts the count again", () => {
  const taps = new Taps();
  assert.deepEqual(
    [0, 0.48, 1.03, 1.5, 9].map((time) => taps.add(time)),
    [null, null, null, 120, null],
  );
});
