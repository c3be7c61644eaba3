// The recipe and its two sliders.

const $ = (id) => document.getElementById(id);
const SLIDERS = {
  sensitivity: (value) => value.toFixed(2),
  min_length: (value) => `${Math.round(1000 * value)} ms`,
};

export const settings = () =>
  Object.fromEntries(["recipe", ...Object.keys(SLIDERS)].map((id) => [id, $(id).value]));

export function watchSettings(recipes, changed) {
  const adopt = () => {
    const recipe = recipes[$("recipe").selectedIndex];
    $("description").textContent = recipe.description;
    for (const id in SLIDERS) {
      $(id).max = Math.max($(id).max, recipe[id]);
      $(id).value = recipe[id];
      label(id);
    }
  };
  $("recipe").append(...recipes.map(({ name }) => new Option(name, name)));
  $("recipe").addEventListener("input", adopt);
  for (const id in SLIDERS) $(id).addEventListener("input", () => label(id));
  for (const id in settings()) $(id).addEventListener("input", changed);
  adopt();
}

function label(id) {
  const slider = $(id);
  slider.ariaValueText = $(`${id}-value`).textContent = SLIDERS[id](slider.valueAsNumber);
  slider.style.setProperty("--filled", `${(100 * slider.value) / slider.max}%`);
}
