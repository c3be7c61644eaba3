"""Choosing a writer by a file's extension, and saving with it."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from mirost.core.data import Activations, Checked
from mirost.core.recipe import Recipe
from mirost.core.stages import Writer
from mirost.errors import RecipeError
from mirost.files.atomic import atomic_output


def choose_writer(recipe: Recipe, takes: type, extension: str) -> Writer:
    """The recipe's writer if it fits the result's type and the extension, else the first to fit.

    The plugin that offers the recipe's writer is asked before the others.
    """
    own: Writer | None = recipe.build("writer")
    if own and issubclass(takes, own.takes) and extension.lower() in own.extensions:
        return own
    names: dict[str, str] = {}
    offers = {name: first for name, (first, *_) in recipe.registry.offers("writer").items()}
    chosen = offers.get(recipe.choices["writer"].name) if own else None
    home = chosen and chosen.plugin
    for name, offer in sorted(offers.items(), key=lambda item: item[1].plugin != home):
        if issubclass(takes, getattr(offer.value, "takes", ())):
            for known in getattr(offer.value, "extensions", ()):
                names.setdefault(known, name)
    if extension.lower() not in names:
        raise RecipeError(
            f"There is no writer of {takes.__name__.lower()} for the extension '{extension}'; "
            f"use one of {', '.join(names)}."
        )
    return recipe.set({"writer": names[extension.lower()]}).build("writer")


def for_writer(recipe: Recipe, writer: Writer) -> Recipe:
    """The recipe with the refiners that the writer needs."""
    return recipe.with_refiners(getattr(writer, "refiners", ()))


def write(writer: Writer, result: Any, path: Path, inputs: Iterable[Path] = ()) -> None:
    """Save a result whole or not at all, and never over one of `inputs`.

    Nor over the "files" that activations name: a header's data file, say, which only their reader
    knows of.
    """
    if isinstance(result, Checked):
        result.check(f"{path} cannot hold")
    if isinstance(result, Iterator) and writer.takes is Activations:
        first = next(result)
        inputs = [*inputs, *map(Path, first.attributes.get("files", ()))]
        result = itertools.chain([first], result)
    with atomic_output(path, inputs) as scratch:
        writer(result, scratch)
