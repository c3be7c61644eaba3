// A recording that the server holds. If that has let go of it, or was restarted, it is sent again.

import { Refusal, ask } from "./requests.js";

/** @import {Query} from "./requests.js" */
/** @typedef {{id: string, digest: string, duration: number, band?: boolean, warnings: string[]}} Receipt */

export class Recording {
  /** @type {Promise<Receipt> | null} */
  #resending = null;

  /** @param {File} file @param {Receipt} receipt */
  constructor(file, receipt) {
    this.file = file;
    this.receipt = receipt;
  }

  /** @type {(file: File, settings: Query, options: RequestInit) => Promise<Recording>} */
  static async send(file, settings, options) {
    return new Recording(file, await upload(file, settings, options));
  }

  get stem() {
    return this.file.name.replace(/(.)\.[^.]*$/, "$1");
  }

  /** @type {(path: string, query?: Query, options?: RequestInit) => Promise<Response>} */
  async ask(path, query = {}, options = {}) {
    const { id } = this.receipt;
    try {
      return await ask(`songs/${id}/${path}`, query, options);
    } catch (error) {
      if (!(error instanceof Refusal && error.status === 404)) throw error;
    }
    if (id === this.receipt.id) {
      this.#resending ??= upload(this.file, query, {}).finally(() => (this.#resending = null));
      this.receipt = await this.#resending;
    }
    return ask(`songs/${this.receipt.id}/${path}`, query, options);
  }
}

/** @type {(file: File, settings: Query, options: RequestInit) => Promise<Receipt>} */
const upload = async (file, settings, options) =>
  (await ask("songs", settings, { ...options, method: "POST", body: file })).json();
