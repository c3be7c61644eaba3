"""The options that choose and change a recipe, for every command that runs one."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from mirost.errors import RecipeError

if TYPE_CHECKING:
    from mirost.core.pipeline import Pipeline
    from mirost.core.recipe import Recipe

Command = TypeVar("Command", bound=Callable[..., Any])

FILE = click.Path(path_type=Path, readable=False)

plugin_option = click.option(
    "--plugin", "plugins", multiple=True, type=FILE, metavar="FILE.py", help="Load a plugin file."
)
set_option = click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="STAGE.OPTION=VALUE",
    help="Change the recipe, as in cost.epsilon=30 or cost=quadratic.",
)
recipe_option = click.option(
    "--recipe", default="default", metavar="NAME|FILE", help="See 'mirost recipes'."
)
cache_option = click.option(
    "--cache/--no-cache", default=True, help="Keep spectra for the next run."
)
jobs_option = click.option(
    "-j", "--jobs", type=click.IntRange(1), help="The most cores to use. [default: all]"
)
library_option = click.option(
    "--library", multiple=True, type=FILE, metavar="FILE|DIR", help="The targets' spectra."
)
cluster_option = click.option(
    "--cluster", metavar="ADDRESS", help="Run on a dask scheduler, as in tcp://head:8786."
)


def pipeline_options(command: Command) -> Command:
    """Add the options whose values `build_pipeline` takes."""
    for option in (jobs_option, cache_option, plugin_option, set_option, recipe_option):
        command = option(command)
    return command


def load_recipe(
    recipe: str,
    settings: Sequence[str],
    plugins: Sequence[Path],
    flags: Mapping[str, Any] | None = None,
) -> Recipe:
    """The recipe with `settings` applied, then the `flags` that were given: shorthands for them."""
    from mirost.core.recipe import Recipe
    from mirost.plugins import load_plugins

    given = {key: value for key, value in (flags or {}).items() if value is not None}
    return with_settings(Recipe.load(recipe, load_plugins(plugins)), settings).set(given)


def load_with_library(
    sources: Sequence[Path],
    library: Sequence[Path],
    *,
    recipe: str,
    settings: Sequence[str],
    plugins: Sequence[Path],
) -> Recipe:
    """As `load_recipe`, with the files of --library. Tables need not be told their recipe."""
    from mirost.batch.inputs import suited_recipe

    chooses_stages = any(re.match(r"\s*(reader|dictionary)(\.name)?\s*=", one) for one in settings)
    if not chooses_stages:
        recipe = suited_recipe(recipe, sources, bool(library))
        if library and recipe == "default":
            raise RecipeError(
                "The default recipe takes no --library; add --recipe peaks for tables of spectra, "
                "or another of those that 'mirost recipes' lists."
            )
    return load_recipe(recipe, settings, plugins, {"dictionary.files": list(library) or None})


def with_settings(recipe: Recipe, settings: Sequence[str]) -> Recipe:
    """The recipe with the words of each --set applied."""
    from mirost.files import safe_yaml

    changes = {}
    for setting in settings:
        key, equals, text = setting.partition("=")
        if not equals:
            raise RecipeError(f"--set {setting} has no value; write it as in cost.epsilon=30.")
        changes[key.strip()] = safe_yaml.load(text, f"The value in --set {setting}")
    return recipe.set(changes)


def build_pipeline(
    flags: Mapping[str, Any],
    *,
    recipe: str,
    settings: Sequence[str],
    plugins: Sequence[Path],
    cache: bool,
    jobs: int | None,
) -> Pipeline:
    """The pipeline that `pipeline_options` and a command's own `flags` ask for."""
    return make_pipeline(load_recipe(recipe, settings, plugins, flags), cache=cache, jobs=jobs)


def make_pipeline(recipe: Recipe, *, cache: bool, jobs: int | None) -> Pipeline:
    """The pipeline of a recipe that is loaded already."""
    from mirost.core.pipeline import Pipeline
    from mirost.core.streams.cache import Cache

    return Pipeline(recipe, cache=Cache() if cache else None, jobs=jobs)
