"""Choosing a writer by a result's type and a file's extension, and saving with it."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from mirost.core.data import Activations
from mirost.core.recipe import Recipe
from mirost.core.registry import Offer
from mirost.core.reserved import is_reserved
from mirost.core.results import Checked, serves_as, take, type_name
from mirost.core.stages import Writer
from mirost.errors import RecipeError
from mirost.files.atomic import atomic_output


def writers_by_extension(recipe: Recipe, kind: type) -> Iterator[tuple[str, str | None]]:
    """Each extension that a `kind` of result can be saved with, and a writer's name, best first.

    The recipe's own writer comes first, as None, and then the others of its plugin. Writers of
    what the result only carries come last, and only with their first extension: notes saved as
    .beats give their beats, but saved as .txt they must not. A writer is imported in its turn.
    """
    own: Writer | None = recipe.build("writer")
    if own and serves_as(kind, own.takes):
        yield from ((extension, None) for extension in own.extensions)
    offers = _in_order(recipe)
    for name, offer in offers.items():
        if issubclass(kind, getattr(writer := offer.value, "takes", ())):
            yield from ((extension, name) for extension in getattr(writer, "extensions", ()))
    for name, offer in offers.items():
        if hasattr(writer := offer.value, "takes") and serves_as(kind, writer.takes):
            yield from ((extension, name) for extension in getattr(writer, "extensions", ())[:1])


def _in_order(recipe: Recipe) -> dict[str, Offer]:
    """All writers. A plugin's keeps its extensions when mirost gains a writer of them."""
    offers = {name: first for name, (first, *_) in recipe.registry.offers("writer").items()}
    own = offers.get(recipe.choices["writer"].name) if "writer" in recipe.choices else None

    def rank(name: str) -> tuple[bool, bool]:
        plugin = offers[name].plugin
        yields = plugin == "mirost" and not is_reserved("writer", name)
        return own is None or plugin != own.plugin, yields

    return {name: offers[name] for name in sorted(offers, key=rank)}


def can_write(recipe: Recipe, kind: type, extension: str | None = None) -> bool:
    """Whether some writer saves a `kind` of result with that extension, or with any."""
    known = (one for one, _ in writers_by_extension(recipe, kind))
    return any(extension is None or one == extension.lower() for one in known)


def usual_extension(recipe: Recipe, kind: type) -> str:
    """What an output ends in if the user does not say."""
    for extension, _ in writers_by_extension(recipe, kind):
        return extension
    raise RecipeError(
        f"There is no writer of {type_name(kind)}; add a plugin whose writer takes {kind.__name__}."
    )


def choose_writer(recipe: Recipe, kind: type, extension: str) -> Writer:
    """The first writer that fits the result's type and the extension."""
    known = []
    for one, name in writers_by_extension(recipe, kind):
        if one == extension.lower():
            return (recipe if name is None else recipe.set({"writer": name})).build("writer")
        known.append(one)
    usual_extension(recipe, kind)  # raises if there is no writer at all
    raise RecipeError(
        f"There is no writer of {type_name(kind)} for the extension '{extension}'; "
        f"use one of {', '.join(dict.fromkeys(known))}."
    )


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
