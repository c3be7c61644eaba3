import assert from "node:assert/strict";
import { test } from "node:test";

import * as edit from "../../../mirost/studio/page/model/beats.js";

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

test("the bars after a missed or a false beat are counted on", () => {
  const fewer = edit.removeBeat(waltz, 3);
  assert.deepEqual(fewer.number, [3, 1, 2, 3, 1, 2, 3]);
  assert.deepEqual(edit.addBeat(fewer, 4), waltz);
  assert.deepEqual(edit.addBeat(edit.removeBeat(waltz, 0), 1), waltz);
  assert.equal(edit.addBeat(waltz, 4.01), waltz);
  assert.deepEqual([edit.barAround(waltz, 4.9), edit.barAround(waltz, 1.5)], [[2, 5], null]);
});
