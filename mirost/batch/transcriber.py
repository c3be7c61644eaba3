"""The work on one recording, in a form that can be sent to another process or machine."""

from __future__ import annotations

import functools
from collections.abc import Iterable
from pathlib import Path

import mirost
from mirost.core.pipeline import Pipeline
from mirost.core.recipe import Recipe
from mirost.core.streams.cache import Cache
from mirost.errors import MirostError, RecipeError
from mirost.notes import Notes
from mirost.plugins import load_plugins


class Transcriber:
    """Maps a recording to its notes. Those with the same `stamp` share a pipeline in a worker."""

    def __init__(
        self, recipe: Recipe, plugins: Iterable[Path], stamp: str, *, cache: bool, threads: int
    ) -> None:
        self.recipe = recipe.to_mapping()
        self.plugins = [path.absolute() for path in plugins]
        self.stamp, self.cache, self.threads = stamp, cache, threads
        self.version = mirost.__version__

    def __call__(self, source: Path) -> Notes:
        if self.version != mirost.__version__:
            raise RecipeError(
                f"A worker has mirost {mirost.__version__}; install {self.version} there too."
            )
        pipeline = _pipeline(self)
        try:
            return pipeline.run(source, expect=Notes)
        except MirostError:
            raise
        except Exception as error:  # one file's surprise must not end the batch
            cause = " ".join(f"{type(error).__name__}: {error}".split())
            raise MirostError(f"{source} failed ({cause}); run it alone to see where.") from None

    def __hash__(self) -> int:
        return hash(self.stamp)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Transcriber) and vars(self) == vars(other)


@functools.lru_cache(1)
def _pipeline(work: Transcriber) -> Pipeline:
    recipe = Recipe.load(work.recipe, load_plugins(work.plugins))
    return Pipeline(recipe, cache=Cache() if work.cache else None, jobs=work.threads)
