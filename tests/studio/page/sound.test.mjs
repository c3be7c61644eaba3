import assert from "node:assert/strict";
import { test } from "node:test";

import { sustained } from "../../../mirost/studio/page/model/notes.js";
import { fold, laps } from "../../../mirost/studio/page/sound/loop.js";
import { Stretcher } from "../../../mirost/studio/page/sound/stretch.js";
import { note, rows } from "./samples.mjs";

const RATE = 16_000;
const signal = (seconds, value) => Float32Array.from({ length: seconds * RATE }, (_, n) => value(n / RATE));

/** The pieces added up, as the speakers would. */
function played(samples, speed, seconds) {
  const stretcher = new Stretcher([samples], RATE, (time) => speed * time, speed !== 1);
  const sum = new Float32Array(seconds * RATE);
  while (stretcher.frame < sum.length) {
    const { frame } = stretcher;
    stretcher.next(8)[0].forEach((sample, n) => (sum[frame + n] += sample));
  }
  return sum;
}

/** The amplitude of a sine between two times. */
function amplitude(samples, hertz, from, to) {
  const part = samples.subarray(from * RATE, to * RATE);
  const along = (wave) =>
    part.reduce((sum, sample, n) => sum + sample * wave((2 * Math.PI * hertz * n) / RATE), 0);
  return (2 * Math.hypot(along(Math.sin), along(Math.cos))) / part.length;
}

test("at full speed the recording is untouched", () => {
  const chirp = signal(1, (time) => Math.sin(3000 * time * time));
  assert.ok(played(chirp, 1, 1).every((sample, n) => Math.abs(sample - chirp[n]) < 1e-6));
});

test("at a quarter of the speed, notes last four times as long at the same pitch", () => {
  const tune = signal(1.2, (time) => Math.sin(2 * Math.PI * (time < 0.5 ? 55 : 440) * time));
  const slow = played(tune, 0.25, 4);
  assert.ok(amplitude(slow, 55, 0.3, 1.8) > 0.95 && amplitude(slow, 440, 2.2, 3.2) > 0.9);
  assert.ok(amplitude(slow, 440, 1.6, 1.8) < 0.05 && amplitude(slow, 55, 2.2, 2.4) < 0.05);
});

test("a loop is entered from before it, and then goes round", () => {
  assert.deepEqual(
    [1, 2.5, 3, 6.25].map((time) => fold(time, [2, 3])),
    [1, 2.5, 2, 2.25],
  );
  const stretches = (from, to) => laps(from, to, [2, 3]).map(({ start, end, fresh }) => [start, end, fresh]);
  assert.deepEqual(stretches(1, 4.5), [
    [1, 3, false],
    [2, 3, true],
    [2, 2.5, true],
  ]);
  assert.deepEqual(stretches(4.5, 5), [[2.5, 3, false]]);
  assert.deepEqual(stretches(5, 5.5), [[2, 2.5, true]]);
});

test("the pedal holds the notes that end under it", () => {
  assert.deepEqual(rows(sustained([note(0, 1, 60), note(0, 2.5, 62)], [[0.5, 2]])), [
    [0, 2, 60],
    [0, 2.5, 62],
  ]);
});
