// Runs on the audio thread: hands the microphone's samples to the page as 16-bit integers.

// TypeScript does not know the audio thread's names.
const { AudioWorkletProcessor, registerProcessor } = /** @type {any} */ (globalThis);

class Capture extends AudioWorkletProcessor {
  samples = new Int16Array(512);
  count = 0;

  /** @param {number[][][]} inputs */
  process([[channel = []]]) {
    for (const sample of channel) {
      this.samples[this.count++] = 32767 * Math.max(-1, Math.min(1, sample));
      if (this.count < this.samples.length) continue;
      this.port.postMessage(this.samples);
      this.count = 0;
    }
    return true;
  }
}

registerProcessor("capture", Capture);
