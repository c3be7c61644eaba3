// The sound of a note: a plain tone that follows its bend, or a burst of noise for a drum.

import { isDrum, toHertz } from "../model/notes.js";

/** @import {Note} from "../model/notes.js" */

const PARTIALS = [0, 1, 0.45, 0.25, 0.12, 0.06];
/**
 * The middle of the noise in Hz, its gain, and the seconds of its decay.
 * @type {Record<number, [number, number, number]>}
 */
const DRUMS = {
  36: [70, 30, 0.05],
  38: [1800, 3, 0.04],
  42: [9000, 1, 0.012],
  45: [170, 16, 0.08],
  46: [9000, 1, 0.09],
  49: [5000, 1.2, 0.3],
  51: [7000, 0.7, 0.15],
};

export class Synth {
  level = 0.2; // of a loud note
  #context;
  #wave;
  #noise;

  /** @param {AudioContext} context */
  constructor(context) {
    this.#context = context;
    this.#wave = new PeriodicWave(context, { imag: PARTIALS });
    this.#noise = new AudioBuffer({ length: context.sampleRate, sampleRate: context.sampleRate });
    this.#noise.copyToChannel(
      Float32Array.from({ length: this.#noise.length }, () => 2 * Math.random() - 1),
      0,
    );
  }

  /**
   * Sound a note between two times of the song, which `when` turns into the context's.
   * @type {(note: Note, from: number, to: number, when: (time: number) => number, output: AudioNode) => void}
   */
  play(note, from, to, when, output) {
    const envelope = new GainNode(this.#context, { gain: 0 });
    const [peak, start] = [this.level * (note.velocity / 127) ** 2, when(from)];
    envelope.connect(output);
    if (isDrum(note)) return this.#hit(note, start, peak, envelope);
    const tone = new OscillatorNode(this.#context, { periodicWave: this.#wave, frequency: toHertz(note.midi) });
    const end = Math.max(when(to), start + 0.01);
    note.bend?.forEach(([time, semitones], n) => {
      if (n) tone.detune.linearRampToValueAtTime(100 * semitones, Math.max(start, when(note.onset + time)));
      else tone.detune.setValueAtTime(100 * semitones, start);
    });
    envelope.gain.setTargetAtTime(peak, start, 0.002);
    envelope.gain.setTargetAtTime(0.35 * peak, start + 0.008, 0.25);
    envelope.gain.setTargetAtTime(0, end, 0.012);
    tone.connect(envelope);
    tone.start(start);
    tone.stop(end + 0.1);
  }

  /**
   * A metronome's tick, which is higher on a downbeat.
   * @type {(start: number, isDownbeat: boolean, output: AudioNode) => void}
   */
  click(start, isDownbeat, output) {
    const tone = new OscillatorNode(this.#context, { frequency: isDownbeat ? 2000 : 1400 });
    const envelope = new GainNode(this.#context, { gain: 2 * this.level });
    envelope.gain.setTargetAtTime(0, start, 0.012);
    tone.connect(envelope).connect(output);
    tone.start(start);
    tone.stop(start + 0.08);
  }

  /** @type {(note: Note, start: number, peak: number, envelope: GainNode) => void} */
  #hit(note, start, peak, envelope) {
    const [frequency, gain, decay] = DRUMS[note.midi] ?? DRUMS[38];
    const noise = new AudioBufferSourceNode(this.#context, { buffer: this.#noise, loop: true });
    envelope.gain.setValueAtTime(gain * peak, start);
    envelope.gain.setTargetAtTime(0, start, decay);
    noise.connect(new BiquadFilterNode(this.#context, { type: "bandpass", frequency })).connect(envelope);
    noise.start(start);
    noise.stop(start + 6 * decay);
  }
}
