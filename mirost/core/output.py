"""Choosing a writer by a result's type and a file's extension, and saving with it."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from mirost.core.data import Activations
from mirost.core.recipe import Recipe
from mirost.core.reserved import is_reserved
from mirost.core.results import Checked, serves_as, take, type_name
from mirost.core.stages import Writer
from mirost.errors import RecipeError
from mirost.files.atomic import atomic_output


def writer_names(recipe: Recipe, kind: type) -> dict[str, str | None]:
    """Each extension that a `kind` of result can be saved with, and the name of its writer.

    The recipe's own writer comes first, as None, and then the others of its plugin. Writers of
    what the result only carries come last, and only with their first extension: notes saved as
    .beats give their beats, but saved as .txt they must not.
    """
    names: dict[str, str | None] = {}
    own: Writer | None = recipe.build("writer")
    if own and serves_as(kind, own.takes):
        names = dict.fromkeys(own.extensions)
    writers = _in_order(recipe)
    for name, writer in writers.items():
        if issubclass(kind, getattr(writer, "takes", ())):
            for extension in getattr(writer, "extensions", ()):
                names.setdefault(extension, name)
    for name, writer in writers.items():
        if hasattr(writer, "takes") and serves_as(kind, writer.takes):
            for extension in getattr(writer, "extensions", ())[:1]:
                names.setdefault(extension, name)
    return names


def _in_order(recipe: Recipe) -> dict[str, Any]:
    """The writers' classes. A plugin's keeps its extensions when mirost gains a writer of them."""
    registry, own = recipe.registry, recipe.choices.get("writer")
    offers = {name: first for name, (first, *_) in registry.offers("writer").items()}
    built_in = [name for name, offer in offers.items() if offer.plugin == "mirost"]
    yielding = [name for name in built_in if not is_reserved("writer", name)]
    writers = {name: offers[name].value for name in sorted(offers, key=yielding.__contains__)}
    return registry.kin(own, "writer") | writers if own else writers


def usual_extension(recipe: Recipe, kind: type) -> str:
    """What an output ends in if the user does not say."""
    for extension in writer_names(recipe, kind):
        return extension
    raise RecipeError(
        f"There is no writer of {type_name(kind)}; add a plugin whose writer takes {kind.__name__}."
    )


def choose_writer(recipe: Recipe, kind: type, extension: str) -> Writer:
    """The first writer that fits the result's type and the extension."""
    own: Writer | None = recipe.build("writer")
    if own and serves_as(kind, own.takes) and extension.lower() in own.extensions:
        return own
    names = writer_names(recipe, kind)
    if extension.lower() not in names:
        usual_extension(recipe, kind)  # raises if there is no writer at all
        raise RecipeError(
            f"There is no writer of {type_name(kind)} for the extension '{extension}'; "
            f"use one of {', '.join(names)}."
        )
    return recipe.set({"writer": names[extension.lower()]}).build("writer")


def with_needed_refiners(recipe: Recipe, stage: object, kind: type) -> Recipe:
    """The recipe with the refiners that a writer or an evaluator names, for a `kind` of result.

    A refiner that `takes` another type is left out: beats need no refiner to find their beats.
    """
    needed = Recipe(recipe.registry).with_refiners(getattr(stage, "refiners", ())).refiners
    fitting = [one for one in needed if issubclass(kind, one.declares("takes", object))]
    return recipe.with_refiners([one.entry() for one in fitting])


def write(writer: Writer, result: Any, path: Path, inputs: Iterable[Path] = ()) -> None:
    """Save a result whole or not at all, and never over one of `inputs`.

    Nor over the "files" that activations name: a header's data file, say, which only their reader
    knows of.
    """
    result = take(writer.takes, result)
    if isinstance(result, Checked):
        result.check(f"{path} cannot hold")
    if isinstance(result, Activations):
        result = iter([result])
    if isinstance(result, Iterator) and writer.takes is Activations:
        first = next(result)
        inputs = [*inputs, *map(Path, first.attributes.get("files", ()))]
        result = itertools.chain([first], result)
    with atomic_output(path, inputs) as scratch:
        writer(result, scratch)
