"""What a recipe takes as an input, and what it makes of one."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from mirost.core.pipeline import Pipeline, Source
from mirost.core.recipe import Recipe
from mirost.core.task import result_type
from mirost.mixtures.tables import EXTENSIONS as TABLES
from mirost.readers.audio.files import is_recording

InputTest = Callable[[Path], bool]


def input_test(recipe: Recipe) -> InputTest:
    """Whether a file is for the recipe's reader. One that lists no `extensions` reads sound.

    What the recipe itself names, such as its library, is no input.
    """
    reader = recipe.choices.get("reader")
    if reader is None or (extensions := reader.declares("extensions")) is None:
        return is_recording
    recognises = reader.declares("recognises", lambda path: True)
    named = {path.resolve() for path in recipe.files()}

    def is_input(path: Path) -> bool:
        if path.suffix.lower() not in extensions or path.is_dir():
            return False
        return named.isdisjoint([path.resolve(), path.resolve().parent]) and recognises(path)

    return is_input


def suited_recipe(recipe: Any, sources: Sequence[Any], has_library: bool = False) -> Any:
    """The recipe that was asked for, unless that is the default and the sources are mixtures."""
    if not isinstance(recipe, str) or recipe != "default":
        return recipe
    paths = [Path(one) for one in sources if isinstance(one, str | os.PathLike)]
    are_tables = [
        path.suffix.lower() in TABLES or (has_library and path.is_dir()) for path in paths
    ]
    return "peaks" if paths and all(are_tables) else recipe


def is_saved_result(recipe: Recipe, source: Source) -> bool:
    """Whether the source holds what the recipe's decoder would make, as a MIDI file holds notes."""
    if not isinstance(source, Path) or "decoder" not in recipe.choices:
        return False
    is_for_the_reader = input_test(recipe)(source)
    return not is_for_the_reader and recipe.loaders().find(source, result_type(recipe)) is not None


def make(
    pipeline: Pipeline, source: Source, watch: Callable[[Iterator[Any]], Iterator[Any]] = iter
) -> Any:
    """The refined result of a source. Without a decoder, that is an iterator of activations."""
    recipe = pipeline.recipe
    if "decoder" not in recipe.choices:
        return watch(pipeline.activations(source))
    if isinstance(source, Path) and is_saved_result(recipe, source):
        return pipeline.refiners(recipe.loaders().load(source, result_type(recipe)))
    return pipeline.run(source, watch=watch)
