// Finding and making elements, and the page's one line for messages.

/** @type {(id: string) => HTMLElement} */
export const $ = (id) => typed(id, HTMLElement);

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 */
export function typed(id, type) {
  const element = document.getElementById(id);
  if (element instanceof type) return element;
  throw new Error(`The page has no ${type.name} #${id}.`);
}

/**
 * An element with properties and children. Strings among these stay text.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** @type {(id: string, on: boolean) => void} */
export const enable = (id, on) => void $(id).toggleAttribute("disabled", !on);
/** @type {(id: string, on: boolean) => void} */
export const press = (id, on) => void ($(id).ariaPressed = String(on));
/** @type {(count: number, thing: string) => string} */
export const counted = (count, thing) => `${count} ${thing}${count === 1 ? "" : "s"}`;

/** @type {(sentence: string, kind?: "fault" | "news") => void} */
export function say(sentence, kind = "news") {
  Object.assign($("message"), { textContent: sentence, className: kind });
}

let waiting = 0;

/**
 * Run it under the progress bar, and show why it failed if it did.
 * @type {(task: () => Promise<unknown>) => Promise<void>}
 */
export async function attempt(task) {
  $("busy").hidden = !++waiting;
  try {
    await task();
  } catch (error) {
    if (error instanceof Error && error.name !== "AbortError") say(error.message, "fault");
  }
  $("busy").hidden = !--waiting;
}
