// The recipe, its two sliders, and the refiners that can be added to it.

import { $, make, typed } from "../dom.js";
import { setup } from "../state.js";

/** @import {Query} from "../server/requests.js" */

/** @type {["sensitivity" | "min_length", (value: number) => string][]} */
const SLIDERS = [
  ["sensitivity", (value) => value.toFixed(2)],
  ["min_length", (value) => `${Math.round(1000 * value)} ms`],
];
const REFINERS = ["bends", "pedal"];

/** @type {Record<string, string>} The recipes that musicians need, in their words. */
const USUAL = {
  default: "Piano, guitar or ensemble",
  song: "A band or a song",
  melody: "One voice or melody",
};

let isChosen = setup.insist;
export const hasChosenRecipe = () => isChosen;

const recipes = typed("recipe", HTMLSelectElement);
const input = (/** @type {string} */ id) => typed(id, HTMLInputElement);

/** @type {() => Query} */
export const settings = () => ({
  recipe: recipes.value,
  ...Object.fromEntries(SLIDERS.map(([id]) => [id, input(id).valueAsNumber])),
  refiners: REFINERS.filter((id) => input(id).checked && !input(id).disabled).join(),
});

/**
 * Unless their recipe is not on offer. What they lack is the recipe's.
 * @type {(given: Query) => boolean}
 */
export function adoptSettings(given) {
  const recipe = setup.recipes.find(({ name }) => name === given.recipe);
  if (!recipe) return false;
  recipes.value = recipe.name;
  $("description").textContent = recipe.description;
  for (const [id] of SLIDERS) {
    const value = Number(given[id] ?? recipe[id]);
    Object.assign(input(id), { max: Math.max(Number(input(id).max), value), value });
  }
  for (const id of REFINERS) {
    const disabled = recipe.refiners.includes(id);
    Object.assign(input(id), { disabled, checked: disabled || String(given.refiners).split(",").includes(id) });
  }
  label();
  return true;
}

/**
 * Take the recipe that suits a recording, unless the user has chosen one.
 * @param {boolean} [isBand]
 */
export function suitRecipe(isBand) {
  const recipe = isBand ? "song" : "default";
  if (!isChosen && recipe !== recipes.value) adoptSettings({ recipe, refiners: settings().refiners });
}

/** @param {() => void} changed */
export function watchSettings(changed) {
  const others = make("optgroup", { label: "For research" });
  for (const [place, { name }] of setup.recipes.entries()) {
    const isUsual = Object.hasOwn(USUAL, name);
    (isUsual || !place ? recipes : others).append(new Option(isUsual ? USUAL[name] : name, name));
  }
  recipes.append(others);
  recipes.addEventListener("input", () => {
    isChosen = true;
    adoptSettings({ recipe: recipes.value, refiners: settings().refiners });
  });
  for (const id of ["recipe", ...SLIDERS.map(([id]) => id), ...REFINERS])
    $(id).addEventListener("input", () => (label(), changed()));
  adoptSettings({ recipe: recipes.value });
}

function label() {
  for (const [id, text] of SLIDERS) {
    const slider = input(id);
    slider.ariaValueText = $(`${id}-value`).textContent = text(slider.valueAsNumber);
    slider.style.setProperty("--filled", `${(100 * slider.valueAsNumber) / Number(slider.max)}%`);
  }
}
