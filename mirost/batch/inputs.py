"""What a recipe takes as an input, and what it makes of one."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from mirost.core.pipeline import Pipeline, Source
from mirost.core.recipe import Recipe
from mirost.core.task import result_type
from mirost.readers.audio.files import is_recording

InputTest = Callable[[Path], bool]


def input_test(recipe: Recipe) -> InputTest:
    """Whether a file is for the recipe's reader. One that lists no `extensions` reads sound."""
    reader = recipe.choices.get("reader")
    extensions = reader.declares("extensions") if reader else None
    if extensions is None:
        return is_recording
    return lambda path: path.suffix.lower() in extensions and not path.is_dir()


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
