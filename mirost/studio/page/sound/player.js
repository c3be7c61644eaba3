// Plays the recording and the notes on one clock, so that any gap between them is real.

import { clamp, isDrum } from "../model/notes.js";
import { fold, laps } from "./loop.js";
import { Stretcher } from "./stretch.js";
import { Synth } from "./synth.js";

/** @import {Beats} from "../model/beats.js" */
/** @import {Note} from "../model/notes.js" */
/** @import {Loop} from "./loop.js" */

/**
 * @typedef {object} Manner
 * @property {number} speed
 * @property {Loop} loop
 * @property {{buffer: AudioBuffer | null, start: number} | null} excerpt Heard in the recording's place.
 */

const AHEAD = 1.5; // seconds that are scheduled; a hidden tab's timers are slow
const GRAINS = 8; // scheduled at a time

export class Player {
  playing = false;
  /** @type {Manner} */
  manner = { speed: 1, loop: null, excerpt: null };
  #context = new AudioContext();
  #synth = new Synth(this.#context);
  #limiter = new DynamicsCompressorNode(this.#context, { threshold: -3, knee: 0 });
  #original = new GainNode(this.#context);
  #synthesis = new GainNode(this.#context);
  #grains = new GainNode(this.#context);
  #voices = new GainNode(this.#context);
  #clicks = new GainNode(this.#context);
  /** @type {Beats | null} */
  #beats = null;
  #buffer = new AudioBuffer({ length: 1, sampleRate: this.#context.sampleRate });
  /** @type {Note[]} */
  #notes = [];
  #from = 0; // the song's time at which playing began, or will
  #began = 0; // the same moment on the context's clock
  #scheduled = 0; // how far the notes are, in the song's time with the loop unfolded
  #timer = 0;

  constructor() {
    this.#original.connect(this.#limiter);
    this.#synthesis.connect(this.#limiter).connect(this.#context.destination);
  }

  /** @param {Response} wav */
  async decode(wav) {
    return this.#context.decodeAudioData(await wav.arrayBuffer());
  }

  /** @param {AudioBuffer} buffer */
  load(buffer) {
    this.pause();
    const samples = buffer.getChannelData(0);
    let energy = 0;
    for (let n = 0; n < samples.length; n += 16) energy += samples[n] ** 2;
    this.#synth.level = clamp(4 * Math.sqrt((16 * energy) / samples.length), 0.03, 0.4);
    [this.#buffer, this.#from] = [buffer, 0];
  }

  /** @param {Note[]} notes */
  set notes(notes) {
    this.#notes = notes;
    this.#reschedule();
  }

  /** @param {Beats | null} beats Each gets a click, whatever else is heard. */
  set beats(beats) {
    this.#beats = beats;
    this.#reschedule();
  }

  /** @type {(original: boolean, notes: boolean) => void} */
  hear(original, notes) {
    this.#original.gain.setTargetAtTime(Number(original), this.#context.currentTime, 0.01);
    this.#synthesis.gain.setTargetAtTime(Number(notes), this.#context.currentTime, 0.01);
  }

  /** @param {Partial<Manner>} changes */
  adjust(changes) {
    const resume = this.playing;
    this.pause();
    this.manner = { ...this.manner, ...changes };
    if (resume) this.play();
  }

  /** The time that the speakers have reached. */
  get time() {
    if (!this.playing) return this.#from;
    const { currentTime, outputLatency = 0 } = this.#context;
    return Math.min(fold(this.#unfolded(currentTime - outputLatency), this.manner.loop), this.#buffer.duration);
  }

  set time(time) {
    const resume = this.playing;
    this.pause();
    this.#from = clamp(time, 0, this.#buffer.duration);
    if (resume && this.#from < this.#buffer.duration) this.play();
  }

  play() {
    const { speed, loop, excerpt } = this.manner;
    this.#context.resume();
    if (this.#from >= (loop?.[1] ?? this.#buffer.duration)) this.#from = loop?.[0] ?? 0;
    [this.playing, this.#began] = [true, this.#context.currentTime + 0.07];
    const { buffer, start } = excerpt ?? { buffer: this.#buffer, start: 0 };
    const channels = Array.from(
      { length: buffer?.numberOfChannels ?? 1 },
      (_, n) => buffer?.getChannelData(n) ?? new Float32Array(),
    );
    const position = (/** @type {number} */ seconds) => fold(this.#from + speed * seconds, loop) - start;
    const stretcher = new Stretcher(channels, this.#context.sampleRate, position, speed !== 1);
    this.#grains = new GainNode(this.#context);
    this.#grains.connect(this.#original);
    this.#scheduleGrains(stretcher);
    this.#startVoices(this.#from);
    this.#timer = setInterval(() => {
      this.#scheduleGrains(stretcher);
      this.#scheduleNotes(false);
      if (!loop && this.time >= this.#buffer.duration) this.pause();
    }, 100);
  }

  pause() {
    if (!this.playing) return;
    [this.#from, this.playing] = [this.time, false];
    clearInterval(this.#timer);
    for (const node of [this.#grains, this.#voices, this.#clicks]) this.#fade(node);
  }

  /** @param {Note} note Sounded by itself, whatever is being heard. */
  audition(note) {
    this.#context.resume();
    const now = this.#context.currentTime;
    const end = note.onset + clamp(note.offset - note.onset, 0.15, 0.6);
    this.#synth.play(note, note.onset, end, (time) => now + time - note.onset, this.#limiter);
  }

  #reschedule() {
    if (!this.playing) return;
    for (const node of [this.#voices, this.#clicks]) this.#fade(node);
    this.#startVoices(this.#unfolded(this.#context.currentTime));
  }

  /** @param {number} clock */
  #unfolded(clock) {
    return this.#from + this.manner.speed * Math.max(0, clock - this.#began);
  }

  /** @param {GainNode} node */
  #fade(node) {
    node.gain.setTargetAtTime(0, this.#context.currentTime, 0.005);
    setTimeout(() => node.disconnect(), 60);
  }

  /** @param {number} time */
  #startVoices(time) {
    this.#voices = new GainNode(this.#context);
    this.#voices.connect(this.#synthesis);
    this.#clicks = new GainNode(this.#context);
    this.#clicks.connect(this.#limiter);
    this.#scheduled = time;
    this.#scheduleNotes(true);
  }

  /** @param {Stretcher} stretcher */
  #scheduleGrains(stretcher) {
    const { sampleRate } = this.#context;
    for (let due; (due = this.#began + stretcher.frame / sampleRate) < this.#context.currentTime + AHEAD;) {
      const piece = stretcher.next(GRAINS);
      const buffer = new AudioBuffer({ length: piece[0].length, numberOfChannels: piece.length, sampleRate });
      piece.forEach((samples, channel) => buffer.copyToChannel(samples, channel));
      const source = new AudioBufferSourceNode(this.#context, { buffer });
      source.connect(this.#grains);
      source.start(due, Math.max(0, this.#context.currentTime - due));
    }
  }

  /** @param {boolean} first Then the notes that began earlier sound too. */
  #scheduleNotes(first) {
    const { speed, loop } = this.manner;
    const until = this.#unfolded(this.#context.currentTime + AHEAD);
    for (const { start, end, behind, fresh } of laps(this.#scheduled, until, loop)) {
      const when = (/** @type {number} */ time) => this.#began + (time + behind - this.#from) / speed;
      this.#beats?.time.forEach((time, n) => {
        if (time >= start && time < end)
          this.#synth.click(when(time), this.#beats?.number[n] === 1, this.#clicks);
      });
      for (const note of this.#notes) {
        if (note.onset >= end) break;
        const held = (first || fresh) && note.offset > start && !isDrum(note);
        if (note.onset < start && !held) continue;
        this.#synth.play(
          note,
          Math.max(note.onset, start),
          Math.min(note.offset, loop?.[1] ?? Infinity),
          when,
          this.#voices,
        );
      }
    }
    this.#scheduled = until;
  }
}
