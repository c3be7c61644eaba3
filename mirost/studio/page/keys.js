// Binds commands to their keys and buttons, and lists the keys for the user.

import { $, make } from "./dom.js";

/**
 * What a line of the list says, and each action on it with its triggers, as in "#play space".
 * @typedef {[string, ...[string, () => unknown][]]} Command
 */

/** @type {Record<string, RegExp>} The keys that a focused control needs for itself. */
const RESERVED = {
  submit: /^(space|enter)$/,
  checkbox: /^space$/,
  number: /^(?!escape$)/,
  text: /^(?!escape$)/,
  radio: /^arrow.*$/,
  range: /^(home|end|(shift\+)?arrow.*)$/,
  "select-one": /^(space|enter|home|end|((shift|alt)\+)?arrow.*|[a-z0-9])$/,
};
const MAC = navigator.platform.startsWith("Mac");
/** @type {Record<string, string>} */
const SIGNS = {
  arrowleft: "←",
  arrowright: "→",
  arrowup: "↑",
  arrowdown: "↓",
  escape: "Esc",
  pageup: "PgUp",
  pagedown: "PgDn",
  ...(MAC && { ctrl: "⌘", alt: "⌥" }),
};

/** @param {KeyboardEvent} event */
function nameOf({ key, ctrlKey, altKey, metaKey, shiftKey }) {
  // Some keyboards need Shift, Alt or AltGr (Ctrl and Alt) for a sign, which is then just that sign.
  const sign = !/^([a-z]|..+)$/i.test(key);
  const held = {
    ctrl: metaKey || (ctrlKey && !(sign && altKey)),
    alt: altKey && !sign,
    shift: shiftKey && !sign,
  };
  const modifiers = Object.entries(held).flatMap(([name, down]) => (down ? [name] : []));
  return [...modifiers, key.toLowerCase().replace(" ", "space")].join("+");
}

/** @type {(trigger: string) => string} */
const spelt = (trigger) =>
  trigger
    .split(/\+(?=.)/)
    .map((word) => SIGNS[word] ?? word[0].toUpperCase() + word.slice(1))
    .join(" ");
/** @type {(triggers: string) => string | undefined} */
const firstKey = (triggers) => triggers.split(" ").find((trigger) => !trigger.startsWith("#"));

/** @type {(available: () => Command[], before: () => void) => void} */
export function bind(available, before) {
  /** @type {(event: Event, name: string) => void} */
  function trigger(event, name) {
    const actions = available().flatMap(([, ...actions]) => actions);
    const [, act] = actions.find(([triggers]) => triggers.split(" ").includes(name)) ?? [];
    if (!act) return;
    event.preventDefault();
    before();
    act();
  }

  let byPointer = false;
  addEventListener("pointerdown", () => (byPointer = true));
  // After a real click on a control, keys should act on the notes again.
  const release = () =>
    byPointer &&
    !document.querySelector("dialog[open]") &&
    $("roll").focus({ focusVisible: false, preventScroll: true });
  addEventListener("change", release);
  addEventListener("click", (event) => {
    const button = event.target instanceof Element && event.target.closest("button");
    if (!button) return;
    release();
    trigger(event, `#${button.id}`);
  });
  addEventListener("keydown", (event) => {
    byPointer = false;
    const [name, target] = [nameOf(event), /** @type {HTMLInputElement} */ (event.target)];
    const type = target.localName === "summary" ? "submit" : target.type;
    if (!document.querySelector("dialog[open]") && !RESERVED[type]?.test(name)) trigger(event, name);
  });
}

/** @param {Record<string, Command[]>} groups Fills the list of keys, and names each button's key. */
export function describe(groups) {
  const sections = Object.entries(groups).map(([title, commands]) => {
    const rows = commands.flatMap(([text, ...actions]) => {
      const keys = actions
        .flatMap(([triggers]) => firstKey(triggers) ?? [])
        .map((key) => make("kbd", {}, spelt(key)));
      return [make("dt", {}, text), make("dd", {}, ...keys)];
    });
    return make("section", {}, make("h3", {}, title), make("dl", {}, ...rows));
  });
  $("key-list").replaceChildren(...sections);
  for (const [triggers] of Object.values(groups)
    .flat()
    .flatMap(([, ...actions]) => actions)) {
    for (const button of triggers
      .split(" ")
      .filter((id) => id.startsWith("#"))
      .map((id) => $(id.slice(1)))) {
      button.title = `${button.title || button.ariaLabel || button.textContent?.trim()} (${spelt(firstKey(triggers) ?? "")})`;
    }
  }
}
