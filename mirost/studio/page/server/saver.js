// Gets each change to a recording's edits onto the server's disk, whatever happens meanwhile.

import { Refusal, ask } from "./requests.js";

/** @import {Edits, Piece} from "../model/edits.js" */
/** @import {Query} from "./requests.js" */

/**
 * @typedef {object} Work
 * @property {Query} settings
 * @property {Piece | null} transcription As it was corrected, since a later mirost may hear otherwise.
 * @property {Edits} edits
 */

const VERSION = 1;
const [PAUSE, RETRY] = [200, 2000]; // milliseconds

export class Saver {
  /** @type {Work | null} */
  #unsaved = null;
  /**
   * The revisions that this page's work follows from. The server keeps any other aside.
   * @type {string[]}
   */
  #known = [];
  #keep = false;
  #busy = false;
  #stashed = false;
  #path;
  #report;

  /**
   * @param {string} digest
   * @param {(state: "Saving" | "Saved" | "Not saved", sentence?: string) => void} report
   */
  constructor(digest, report) {
    this.#path = `edits/${digest}`;
    this.#report = report;
    addEventListener("pagehide", () => this.#stash());
  }

  /**
   * The latest work, wherever it is.
   * @type {() => Promise<Work | null>}
   */
  async load() {
    if (this.#unsaved) return this.#unsaved;
    const stored = await (await ask(this.#path)).json();
    const stashed = this.#unstash();
    if (!stashed) {
      this.#known = stored ? [stored.revision] : [];
      return stored;
    }
    const { settings, edits, known, keep } = stashed;
    const same = JSON.stringify(settings) === JSON.stringify(stored?.settings);
    [this.#known, this.#keep] = [known, keep];
    this.save({ settings, transcription: same ? stored.transcription : null, edits });
    return this.#unsaved;
  }

  /** Whether another page has stored something since. */
  async isBehind() {
    const known = this.#known;
    const stored = await ask(this.#path).then(
      (answer) => answer.json(),
      () => null,
    );
    return Boolean(stored) && !this.#unsaved && known === this.#known && !known.includes(stored.revision);
  }

  get isSaved() {
    return !this.#unsaved;
  }

  /** @param {Work} work */
  save(work) {
    this.#unsaved = work;
    if (this.#busy) return;
    this.#report("Saving");
    this.#sendIn(PAUSE);
  }

  /** Have the server keep a copy of what it has, before the next change replaces all of it. */
  keepAside() {
    this.#keep = true;
  }

  /** @param {number} milliseconds */
  #sendIn(milliseconds) {
    this.#busy = true;
    setTimeout(() => this.#send(), milliseconds);
  }

  async #send() {
    const [work, keep, revision] = [this.#unsaved, this.#keep, crypto.randomUUID()];
    const query = { after: this.#known.join(), keep };
    const body = JSON.stringify({ version: VERSION, revision, ...work });
    // An answer can be lost after the server has stored the work.
    this.#known = [...this.#known.slice(0, 1), ...this.#known.slice(1).slice(-20), revision];
    try {
      const { notice } = await (await ask(this.#path, query, { method: "PUT", body })).json();
      [this.#known, this.#keep, this.#busy] = [[revision], this.#keep && !keep, false];
      if (this.#stashed) this.#unstash(); // the page came back, as by the browser's Back
      if (this.#unsaved === work) this.#unsaved = null;
      else this.#sendIn(PAUSE);
      this.#report(this.#unsaved ? "Saving" : "Saved", notice);
    } catch (error) {
      this.#report("Not saved", error instanceof Refusal ? error.message : String(error));
      this.#sendIn(RETRY);
    }
  }

  /** A page that is closing cannot wait for the server. */
  #stash() {
    if (!this.#unsaved) return;
    const { settings, edits } = this.#unsaved;
    this.#stashed = true;
    localStorage.setItem(this.#path, JSON.stringify({ settings, edits, known: this.#known, keep: this.#keep }));
  }

  #unstash() {
    this.#stashed = false;
    try {
      const stashed = JSON.parse(localStorage.getItem(this.#path) ?? "null");
      localStorage.removeItem(this.#path);
      return stashed;
    } catch {
      return null; // the browser allows no storage
    }
  }
}
