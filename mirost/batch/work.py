"""The work on each input, in a form that can be sent to another process or machine."""

from __future__ import annotations

import functools
import os
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

import mirost
from mirost.batch.inputs import make
from mirost.batch.workers import run_tasks
from mirost.core.data import join
from mirost.core.pipeline import Pipeline
from mirost.core.recipe import Recipe
from mirost.core.streams.cache import Cache
from mirost.core.streams.threads import MAX_THREADS, available_cores
from mirost.errors import MirostError, RecipeError
from mirost.plugins import load_plugins


class Workers(NamedTuple):
    """Where work is done: on `jobs` cores or a `cluster`, with these `plugins`, and the `cache`."""

    plugins: Sequence[object]
    cache: bool
    jobs: int | None
    cluster: str | None

    def make_all(self, recipe: Recipe, sources: Iterable[Path]) -> Generator[tuple[Path, Any]]:
        """Yield each source as it ends, with its result or the `MirostError` that ended it."""
        # The largest go first, so that no long one is left running alone at the end.
        sources = sorted(sources, key=file_size, reverse=True)
        processes = self.jobs if is_portable(recipe, self.plugins) else 1
        at_once = 1 if processes == 1 else max(len(sources), 1)
        spare_cores = 1 if self.cluster else (self.jobs or available_cores()) // at_once
        threads = min(max(spare_cores, 1), MAX_THREADS)
        work = Work(recipe, self.plugins, cache=self.cache, threads=threads)
        tasks = {source.absolute() if self.cluster else source: source for source in sources}
        with closing(run_tasks(work, tasks, jobs=processes, cluster=self.cluster)) as results:
            for task, result in results:
                if isinstance(result, RecipeError):
                    raise result
                yield tasks[task], result


class Work:
    """Maps an input to its result. All copies of one `Work` share a pipeline in a worker."""

    def __init__(
        self, recipe: Recipe, plugins: Iterable[object], *, cache: bool, threads: int
    ) -> None:
        self.recipe, self.plugins = recipe.to_mapping(), for_any_folder(plugins)
        self.cache, self.threads, self.identity = cache, threads, os.urandom(16)
        self.version = mirost.__version__

    def __call__(self, source: Path) -> Any:
        if self.version != mirost.__version__:
            raise RecipeError(
                f"A worker has mirost {mirost.__version__}; install {self.version} there too."
            )
        pipeline = _pipeline(self)
        try:
            result = make(pipeline, source)
            return join(result) if isinstance(result, Iterator) else result
        except MirostError:
            raise
        except Exception as error:  # one file's surprise must not end the batch
            cause = " ".join(f"{type(error).__name__}: {error}".split())
            raise MirostError(f"{source} failed ({cause}); run it alone to see where.") from None

    def __hash__(self) -> int:
        return hash(self.identity)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Work) and self.identity == other.identity


def file_size(path: Path) -> int:
    """In bytes, and 0 for what is no file."""
    return os.path.getsize(path) if os.path.isfile(path) else 0


def for_any_folder(plugins: Iterable[object]) -> tuple[object, ...]:
    """The plugins with absolute paths, since a worker may run in another folder."""
    return tuple(one.absolute() if isinstance(one, Path) else one for one in plugins)


def is_portable(recipe: Recipe, plugins: Iterable[object]) -> bool:
    """Whether another process can find every stage. It cannot if one is from a notebook, say."""
    named = all(stage.registered for stage in recipe.stages())
    return named and all(isinstance(plugin, Path) for plugin in plugins)


@functools.lru_cache(1)
def _pipeline(work: Work) -> Pipeline:
    recipe = Recipe.load(work.recipe, load_plugins(work.plugins))
    return Pipeline(recipe, cache=Cache() if work.cache else None, jobs=work.threads)
