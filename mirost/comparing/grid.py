"""Grids of options, and the recipes that they make."""

from __future__ import annotations

import itertools
import json
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from mirost.core import options
from mirost.core.pipeline import Pipeline
from mirost.core.recipe import Recipe
from mirost.errors import RecipeError
from mirost.files import safe_yaml

MAX_CANDIDATES = 5000

Grid = Mapping[str, Sequence[Any]]


class Candidate(NamedTuple):
    """A changed `recipe`, and the `settings` that set it apart."""

    name: str
    settings: dict[str, Any]
    recipe: Recipe

    def spell_settings(self) -> str:
        """The settings as --set takes them."""
        return " ".join(
            f"{key}={value if isinstance(value, str) else json.dumps(value, default=str)}"
            for key, value in self.settings.items()
        )


def parse_grid(axes: Sequence[str], settings: Sequence[str] = ()) -> dict[str, list[Any]]:
    """From axes such as "cost.epsilon=1,10,100", and settings of one value each."""
    grid: dict[str, list[Any]] = {}
    for flag, word in [*(("--grid", a) for a in axes), *(("--set", s) for s in settings)]:
        key, _, text = (part.strip() for part in word.partition("="))
        if not text:
            raise RecipeError(f"{flag} {word} has no value; write it as in cost.epsilon=30.")
        if key.lower() in grid:
            raise RecipeError(f"{key} is given twice; give all its values in one --grid.")
        values = safe_yaml.load(f"[{text}]" if flag == "--grid" else text, f"{flag} {word}")
        grid[key.lower()] = values if flag == "--grid" else [values]
    return grid


def expand(recipes: Mapping[str, Recipe], grid: Grid) -> list[Candidate]:
    """Each recipe at each point of the grid, checked.

    A recipe skips the options that it lacks, and the kinds of stage that only others have.
    """
    if (count := len(recipes) * math.prod(map(len, grid.values()))) > MAX_CANDIDATES:
        raise RecipeError(
            f"A grid of {count:,} recipes is over the limit of {MAX_CANDIDATES:,}; thin it out."
        )
    candidates: dict[object, Candidate] = {}
    unused, kinds = dict.fromkeys(grid), {kind for one in recipes.values() for kind in one.choices}
    for (name, recipe), *values in itertools.product(recipes.items(), *grid.values()):
        point = dict(zip(grid, values, strict=True))
        others = kinds - recipe.choices.keys()
        stages = {k: v for k, v in point.items() if _is_stage(k) and k.split(".")[0] not in others}
        staged = recipe.set(stages)
        settings = {key: point[key] for key in point if key in stages or _has_option(staged, key)}
        changed = recipe.set(settings)
        Pipeline(changed)  # building the stages finds options that contradict each other
        objects = [id(one.factory or one.ready) for one in changed.stages()]  # names may repeat
        varied = {key: value for key, value in settings.items() if len(grid[key]) > 1}
        candidates.setdefault((name, changed.to_yaml(), *objects), Candidate(name, varied, changed))
        unused = {key: None for key in unused if key not in settings}
    for key in unused:
        staged.set({key: grid[key][0]})  # raises, and suggests the option that was meant
    return list(candidates.values())


def _is_stage(key: str) -> bool:
    return "." not in key.removesuffix(".name")


def _has_option(recipe: Recipe, key: str) -> bool:
    kind, _, option = key.partition(".")
    if kind == "refiners":  # setting an option adds its refiner
        return True
    factory = recipe.choices[kind].factory if kind in recipe.choices else None
    return factory is not None and option in map(str.lower, options.parameters(factory))
