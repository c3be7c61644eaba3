// Talking to the studio's server. A refusal becomes an Error with the server's sentence.

import { make, say } from "../dom.js";

/** @typedef {Record<string, string | number | boolean>} Query */

/** @type {Map<string, AbortController>} */
const running = new Map();

export class Refusal extends Error {
  /** @param {string} sentence @param {number} status 0 if the server is not there. */
  constructor(sentence, status) {
    super(sentence);
    this.status = status;
  }
}

/**
 * The server's warnings are shown, unless it is to be `quiet`.
 * @type {(path: string, query?: Query, options?: RequestInit & {quiet?: boolean}) => Promise<Response>}
 */
export async function ask(path, query = {}, options = {}) {
  const words = new URLSearchParams(Object.entries(query).map(([name, value]) => [name, String(value)]));
  const response = await fetch(`${path}?${words}`, options).catch((error) => {
    if (error.name === "AbortError") throw error;
    throw new Refusal("The studio does not answer; start it again with 'mirost studio'.", 0);
  });
  if (!response.ok) throw new Refusal(await response.text(), response.status);
  const warnings = decodeURIComponent(response.headers.get("X-Warnings") ?? "");
  if (warnings && !options.quiet) say(warnings);
  return response;
}

/**
 * The options that send a value.
 * @type {(value: unknown, options?: RequestInit) => RequestInit}
 */
export const sending = (value, options) => ({ ...options, method: "POST", body: JSON.stringify(value) });

/**
 * Cancel what was last asked about a topic, and return the options for asking anew.
 * @type {(topic: string) => {signal: AbortSignal}}
 */
export function latest(topic) {
  running.get(topic)?.abort();
  const controller = new AbortController();
  running.set(topic, controller);
  return { signal: controller.signal };
}

export function cancelAll() {
  for (const controller of running.values()) controller.abort();
}

/** @type {(response: Response, name: string) => Promise<void>} */
export async function download(response, name) {
  const href = URL.createObjectURL(await response.blob());
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
