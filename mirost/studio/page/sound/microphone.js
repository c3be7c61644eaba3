// A take from the microphone: its samples go to the server, and its notes come back.

import { Spectrogram } from "../roll/spectrogram.js";

/** @import {Note} from "../model/notes.js" */
/** @import {Scale} from "../roll/spectrogram.js" */

const [COLUMNS, STEP] = [320, 0.032];
// What makes speech clearer ruins music.
const UNTOUCHED = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
/** @type {Record<string, string>} */
const REASONS = {
  NotAllowedError: "The browser does not allow the microphone; allow it for this page.",
  NotFoundError: "There is no microphone; connect one, or drop a recording.",
};

export class Take {
  /** @type {Note[]} */
  notes = [];
  time = 0;
  /** @type {Int16Array<ArrayBuffer>[]} */
  #pieces = [];

  /**
   * @param {Scale} scale
   * @param {(sentence: string) => void} fail Called if the take cannot go on.
   */
  static async start(scale, fail) {
    const context = new AudioContext();
    await context.audioWorklet.addModule("sound/capture.js");
    const stream = await navigator.mediaDevices.getUserMedia({ audio: UNTOUCHED }).catch((error) => {
      context.close();
      throw new Error(REASONS[error.name] ?? `The microphone cannot be opened (${error.message}).`);
    });
    const socket = new WebSocket(`ws://${location.host}/microphone?rate=${context.sampleRate}`);
    return new Take(scale, stream, context, socket, fail);
  }

  /**
   * @param {Scale} scale
   * @param {MediaStream} stream
   * @param {AudioContext} context
   * @param {WebSocket} socket
   * @param {(sentence: string) => void} fail
   */
  constructor(scale, stream, context, socket, fail) {
    this.stream = stream;
    this.context = context;
    this.socket = socket;
    this.spectrogram = new Spectrogram(scale, COLUMNS, -(COLUMNS + 2) * STEP, STEP);
    const levels = { fftSize: 8192, minDecibels: -90, maxDecibels: -32, smoothingTimeConstant: 0 };
    this.analyser = new AnalyserNode(context, levels);
    /** @type {AudioWorkletNodeOptions} */
    const mono = { channelCount: 1, channelCountMode: "explicit", numberOfOutputs: 0 };
    this.capture = new AudioWorkletNode(context, "capture", mono);
    this.capture.port.onmessage = ({ data }) => this.#send(data);
    stream.getTracks()[0].onended = () => fail("The microphone has stopped.");
    this.source = context.createMediaStreamSource(stream);
    this.source.connect(this.analyser).connect(this.capture);
    socket.onopen = () => this.#pieces.forEach((piece) => socket.send(piece));
    socket.onclose = () => fail("The studio has stopped; start it again with 'mirost studio'.");
    socket.onmessage = ({ data }) => {
      const message = JSON.parse(data);
      if (typeof message === "string") fail(message);
      else for (const [time, midi, velocity] of message) this.#receive(time, midi, velocity);
    };
  }

  /** Let go of the microphone, and return what it heard as a WAV file. */
  stop() {
    this.socket.onclose = this.socket.onmessage = this.capture.port.onmessage = null;
    this.socket.close();
    this.context.close();
    this.stream.getTracks().forEach((track) => track.stop());
    const rate = this.context.sampleRate;
    const size = this.#pieces.reduce((bytes, piece) => bytes + piece.byteLength, 0);
    const words = (/** @type {number[]} */ ...numbers) => new Uint32Array(numbers);
    const format = words(16, 0x1_0001, rate, 2 * rate, 0x10_0002); // PCM, mono, 16 bits
    const header = ["RIFF", words(36 + size), "WAVEfmt ", format, "data", words(size)];
    return new File([...header, ...this.#pieces], "Microphone take.wav");
  }

  /** @param {Int16Array<ArrayBuffer>} samples */
  #send(samples) {
    if (this.socket.readyState === WebSocket.OPEN) this.socket.send(samples);
    this.#pieces.push(samples);
    this.time += samples.length / this.context.sampleRate;
    // The analyser's window is centred about two columns ago.
    while (this.spectrogram.start + (COLUMNS + 2) * STEP < this.time) {
      this.spectrogram.append(this.analyser);
    }
  }

  /** @type {(time: number, midi: number, velocity: number) => void} */
  #receive(time, midi, velocity) {
    const last = this.notes.findLast((note) => note.midi === midi);
    if (velocity) this.notes.push({ onset: time, offset: Infinity, midi, velocity });
    else if (last) last.offset = time;
  }
}
