"""Which type of result a recipe makes, and fitting a recipe to the file that is wanted of it."""

from __future__ import annotations

import itertools
import typing
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from mirost.core.data import Activations
from mirost.core.output import can_write, choose_writer, usual_extension, with_needed_refiners
from mirost.core.recipe import Recipe
from mirost.core.refining import checked
from mirost.core.results import carrying_attribute
from mirost.core.stages import Writer


class Task(NamedTuple):
    """A `recipe` that has all it needs for an output with this `extension`."""

    recipe: Recipe
    extension: str

    @classmethod
    def plan(cls, recipe: Recipe, extension: str | None = None) -> Task:
        """Add the refiners that the writer needs. By default that is the recipe's own writer.

        For the usual extension of activations, the recipe stops before its decoder.
        """
        kind = result_type(recipe)
        extension = extension or usual_extension(recipe, kind)
        if not can_write(recipe, kind, extension):
            others = [] if declared_type(recipe) else _written_types(recipe)
            fitting = [one for one in others if can_write(recipe, one, extension)]
            kind = next((one for one in fitting if one is not Activations), kind)
            if extension.lower() == usual_extension(Recipe(recipe.registry), Activations):
                kind = Activations
        if kind is Activations:
            recipe = recipe.set({"decoder": None, "refiners": []})
        writer = choose_writer(recipe, kind, extension)
        return cls(with_needed_refiners(recipe, writer, kind), extension)


def writer_of(result: Any, recipe: Recipe, extension: str) -> Writer:
    """The writer of what a recipe has made. Activations may come as an iterator of blocks."""
    kind = Activations if isinstance(result, Iterator) else type(result)
    if "decoder" in recipe.choices and not can_write(recipe, kind):
        checked(result, result_type(recipe), recipe.choices["decoder"])  # says what went wrong
    return choose_writer(recipe, kind, extension)


def result_type(recipe: Recipe) -> type:
    """The type of the decoder's result, or `Activations` if there is no decoder.

    A decoder that does not say is taken to give what the other stages of its plugin take, or else
    what the recipe's writer does. A wrong guess costs only a default, such as the extension.
    """
    if declared := declared_type(recipe):
        return declared
    registry, decoder = recipe.registry, recipe.choices["decoder"]
    kin = [one for kind in ("writer", "evaluator") for one in registry.kin(decoder, kind).values()]
    types = [stage.takes for stage in [*kin, *_writers(recipe)] if hasattr(stage, "takes")]
    return next(one for one in types if one is not Activations)


def wanted_type(recipe: Recipe) -> type:
    """What the recipe is for: what its writer takes of the result, or else the result's type."""
    kind, takes = result_type(recipe), getattr(recipe.build("writer"), "takes", object)
    return takes if takes is not object and carrying_attribute(kind, takes) else kind


def converted_type(recipe: Recipe, source: Path, extension: str | None) -> type:
    """The type of result to load from a file, so as to save it with an `extension`.

    One extension may serve several types, as .tsv does. The writer then says which is meant.
    """
    loaders, wanted = recipe.loaders(), (extension or "").lower()
    fitting = (one.takes for one in _writers(recipe) if not wanted or wanted in one.extensions)
    first = next(fitting, None) or next(_writers(recipe)).takes
    for kind in itertools.chain([first], fitting, [object]):
        if loader := loaders.find(source, kind):
            # A table of notes may have been named .lab, like a list of chords.
            is_misnamed = kind is not first and loaders.opens_as(source, first)
            return first if is_misnamed else loader.gives
    return first


def declared_type(recipe: Recipe) -> type | None:
    """The decoder's attribute `gives`, or else the return annotation of its call."""
    if (decoder := recipe.choices.get("decoder")) is None:
        return Activations
    stage: Any = decoder.factory or decoder.ready
    declared = getattr(stage, "gives", None)
    if declared is None:
        call = stage if hasattr(stage, "__code__") else stage.__call__
        with suppress(NameError, TypeError):  # a name that was imported for type checkers only
            declared = typing.get_type_hints(call).get("return")
    return declared if isinstance(declared, type) and declared not in (Any, object) else None


def _writers(recipe: Recipe) -> Iterator[Any]:
    """The recipe's own writer, and then the classes of all."""
    writers = itertools.chain([recipe.build("writer")], recipe.registry.each("writer"))
    return (one for one in writers if hasattr(one, "takes") and hasattr(one, "extensions"))


def _written_types(recipe: Recipe) -> list[type]:
    return [writer.takes for writer in _writers(recipe)]
