// Plays the recording and the notes on one clock, so that any gap between them is real.

import { clamp, toHertz } from "./paint.js";

const AHEAD = 1.5; // seconds of notes that are scheduled; a hidden tab's timers are slow
const PARTIALS = [0, 1, 0.45, 0.25, 0.12, 0.06];

export class Player {
  playing = false;
  #context = new AudioContext();
  #original = new GainNode(this.#context);
  #synthesis = new GainNode(this.#context);
  #wave = new PeriodicWave(this.#context, { imag: PARTIALS });
  #buffer = null;
  #notes = [];
  #level = 0; // of a loud note, to match the recording
  #from = 0; // the song's time at which playing began, or will
  #began = 0; // the same moment on the context's clock
  #scheduled = 0;
  #voices = null;
  #source = null;
  #timer = 0;

  constructor() {
    const limiter = new DynamicsCompressorNode(this.#context, { threshold: -3, knee: 0 });
    this.#original.connect(limiter);
    this.#synthesis.connect(limiter).connect(this.#context.destination);
  }

  async decode(bytes) {
    return this.#context.decodeAudioData(bytes);
  }

  load(buffer) {
    this.pause();
    const samples = buffer.getChannelData(0);
    let energy = 0;
    for (let n = 0; n < samples.length; n += 16) energy += samples[n] ** 2;
    this.#level = clamp(4 * Math.sqrt((16 * energy) / samples.length), 0.03, 0.4);
    [this.#buffer, this.#from] = [buffer, 0];
  }

  set notes(notes) {
    this.#notes = notes;
    if (!this.playing) return;
    this.#silence();
    this.#startVoices(this.#context.currentTime - this.#began + this.#from);
  }

  /** "original", "notes" or "both". */
  set hear(choice) {
    const now = this.#context.currentTime;
    this.#original.gain.setTargetAtTime(choice === "notes" ? 0 : 1, now, 0.01);
    this.#synthesis.gain.setTargetAtTime(choice === "original" ? 0 : 1, now, 0.01);
  }

  /** The time that the speakers have reached. */
  get time() {
    const { currentTime, outputLatency = 0 } = this.#context;
    const played = this.playing ? Math.max(0, currentTime - outputLatency - this.#began) : 0;
    return Math.min(this.#from + played, this.#buffer.duration);
  }

  set time(time) {
    const resume = this.playing;
    this.pause();
    this.#from = clamp(time, 0, this.#buffer.duration);
    if (resume && this.#from < this.#buffer.duration) this.play();
  }

  play() {
    this.#context.resume();
    if (this.#from >= this.#buffer.duration) this.#from = 0;
    [this.playing, this.#began] = [true, this.#context.currentTime + 0.04];
    this.#source = new AudioBufferSourceNode(this.#context, { buffer: this.#buffer });
    this.#source.connect(this.#original);
    this.#source.start(this.#began, this.#from);
    this.#startVoices(this.#from);
    this.#timer = setInterval(() => this.#schedule(), 100);
  }

  pause() {
    if (!this.playing) return;
    [this.#from, this.playing] = [this.time, false];
    clearInterval(this.#timer);
    this.#source.stop();
    this.#silence();
  }

  /** Sound one note by itself. */
  audition(note) {
    this.#context.resume();
    const length = clamp(note.offset - note.onset, 0.15, 0.6);
    this.#voice(note, this.#context.currentTime, length, this.#synthesis);
  }

  #silence() {
    const voices = this.#voices;
    voices.gain.setTargetAtTime(0, this.#context.currentTime, 0.005);
    setTimeout(() => voices.disconnect(), 60);
  }

  #startVoices(time) {
    this.#voices = new GainNode(this.#context);
    this.#voices.connect(this.#synthesis);
    this.#scheduled = time;
    this.#schedule((note) => note.offset > time);
  }

  #schedule(due = (note) => note.onset >= this.#scheduled) {
    const until = this.time + AHEAD;
    for (const note of this.#notes.filter((one) => one.onset < until && due(one))) {
      const onset = Math.max(note.onset, this.#scheduled);
      this.#voice(note, this.#began + onset - this.#from, note.offset - onset, this.#voices);
    }
    this.#scheduled = until;
    if (this.time >= this.#buffer.duration) this.pause();
  }

  #voice({ midi, velocity }, start, length, output) {
    const options = { periodicWave: this.#wave, frequency: toHertz(midi) };
    const tone = new OscillatorNode(this.#context, options);
    const envelope = new GainNode(this.#context, { gain: 0 });
    const peak = this.#level * (velocity / 127) ** 2;
    const end = start + Math.max(length, 0.01);
    envelope.gain.setTargetAtTime(peak, start, 0.002);
    envelope.gain.setTargetAtTime(0.35 * peak, start + 0.008, 0.25);
    envelope.gain.setTargetAtTime(0, end, 0.012);
    tone.connect(envelope).connect(output);
    tone.start(start);
    tone.stop(end + 0.1);
  }
}
