// What the page's modules share: the server's offer, the session, the roll and the player.

import { typed } from "./dom.js";
import { Session } from "./model/session.js";
import { Roll } from "./roll/roll.js";
import { ask } from "./server/requests.js";
import { Player } from "./sound/player.js";

/**
 * @typedef {object} Setup
 * @property {{name: string, description: string, sensitivity: number, min_length: number, refiners: string[]}[]} recipes
 * @property {boolean} insist Whether the command was given the first recipe.
 * @property {import("./roll/spectrogram.js").Scale} scale
 * @property {{megabytes: number, minutes: number}} limits
 * @property {{extension: string, description: string}[]} formats That notes can be exported in.
 * @property {string[]} imports The extensions of files of notes.
 * @property {{name: string, notes: boolean, recipe: boolean, score: boolean} | null} opening What the command was given.
 */

/** @type {Setup} */
export const setup = await (await ask("setup")).json();
export const session = new Session();
export const roll = new Roll(typed("roll", HTMLCanvasElement), typed("overview", HTMLCanvasElement));
export const { view } = roll;
export const player = new Player();

/** @type {() => "empty" | "song" | "live"} */
export const mode = () => /** @type {any} */ (document.body.dataset.mode);

/**
 * Of the session, as in "notes hints".
 * @type {(events: string, listener: () => void) => void}
 */
export function on(events, listener) {
  for (const name of events.split(" ")) session.addEventListener(name, listener);
}
