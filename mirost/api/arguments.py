"""From the arguments that the public functions share to what the pipeline takes."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from mirost.core.data import Spectra
from mirost.core.pipeline import Pipeline, Source
from mirost.core.recipe import Recipe, RecipeSource
from mirost.core.streams.cache import Cache
from mirost.plugins import load_plugins
from mirost.readers.audio import Audio, array_recording

FilePath = str | os.PathLike[str]


def pipeline_for(
    recipe: RecipeSource, plugins: Iterable[object], cache: bool, jobs: int | None
) -> Pipeline:
    """The pipeline of a recipe that is not loaded yet."""
    loaded = Recipe.load(recipe, load_plugins(plugins))
    return Pipeline(loaded, cache=Cache() if cache else None, jobs=jobs)


def as_source(
    source: FilePath | np.ndarray | Spectra, sample_rate: float | None, recipe: Recipe
) -> Source:
    """A path, spectra as they are, or an array of samples as a signal."""
    if isinstance(source, Spectra):
        return source
    if isinstance(source, str | os.PathLike):
        return Path(source)
    reader = recipe.build("reader")
    audio = reader if isinstance(reader, Audio) else Audio()
    return audio.signal(array_recording(source, sample_rate))
