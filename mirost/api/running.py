"""Running any recipe, on one input or on many."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, nullcontext
from pathlib import Path
from typing import Any

import numpy as np

from mirost.api.arguments import FilePath, as_source
from mirost.batch.alone import save_alone
from mirost.batch.destination import Destination, is_single
from mirost.batch.inputs import input_test, make
from mirost.batch.naming import find_inputs
from mirost.batch.run import Batch, no_inputs
from mirost.batch.work import Workers
from mirost.core.data import Spectra, join
from mirost.core.pipeline import Pipeline, Source
from mirost.core.recipe import Recipe, RecipeSource
from mirost.core.results import take
from mirost.core.streams.cache import Cache
from mirost.core.task import Task, result_type, wanted_type
from mirost.errors import MirostError, MirostWarning, RecipeError
from mirost.files.atomic import refuse_overwrite, without_backups
from mirost.files.text import cannot_read
from mirost.plugins import listed_plugins, load_plugins


def run(
    source: FilePath | Sequence[FilePath] | np.ndarray | Spectra,
    recipe: RecipeSource = "default",
    *,
    output: FilePath | None = None,
    format: str | None = None,
    force: bool = False,
    sample_rate: float | None = None,
    plugins: Iterable[object] = (),
    cache: bool = True,
    jobs: int | None = None,
    cluster: str | None = None,
) -> Any:
    """Give whatever a recipe makes: notes, beats, activations or a plugin's own result.

    One source gives its result. A folder or a list of files gives a dict from each input's path to
    its result, or to its output's path if outputs are written. An input among many that fails is
    left out with a warning. The arguments that are not listed are those of `transcribe`.

    Args:
        source: A file for the recipe's reader, a saved result for its refiners, an array of
            samples, `Spectra`, a folder, or a list of files and folders.
        output: A file or a folder to write to. Many inputs do only what is missing or out of date.
        format: The outputs' extension. With no `output`, they go beside their inputs.
        force: Do every output again, and keep no .bak files.
        cluster: The address of a dask scheduler, whose workers see the same paths.

    >>> type(mirost.run("song.flac", "beats")).__name__
    'Beats'
    >>> written = mirost.run("labelled", "ost", output="found", format="tsv")
    >>> {path.suffix for path in written.values()}
    {'.tsv'}
    """
    plugins = listed_plugins(plugins)
    loaded, paths = Recipe.load(recipe, load_plugins(plugins)), _paths(source)
    is_many = bool(paths) and (not is_single(paths) or not isinstance(source, str | os.PathLike))
    place = None if output is None else os.fspath(output)
    destination = Destination.parse(place, format, loaded, single=not is_many)
    task = Task.plan(loaded, destination.extension) if output or format else None
    loaded = task.recipe if task else loaded
    workers = Workers(plugins, cache, jobs, cluster)
    Pipeline(loaded, jobs=jobs)  # refuses a wrong recipe before any work
    with without_backups() if force else nullcontext():
        if is_many and task:
            return _write_all(Batch(task, workers), paths, destination.folder, force)
        if is_many:
            return _gather(loaded, workers, paths)
        given = as_source(source, sample_rate, loaded)  # type: ignore[arg-type]
        if task is None:
            return _wanted(loaded, _make_one(loaded, workers, given))
        return _write_one(task, workers, given, destination)


def _make_one(recipe: Recipe, workers: Workers, source: Source) -> Any:
    if isinstance(source, Path) and workers.cluster is not None:
        [(_, outcome)] = workers.make_all(recipe, [source])
        if isinstance(outcome, MirostError):
            raise outcome
        return outcome
    pipeline = Pipeline(recipe, cache=Cache() if workers.cache else None, jobs=workers.jobs)
    result = make(pipeline, source)
    return join(result) if isinstance(result, Iterator) else result


def _write_one(task: Task, workers: Workers, source: Source, destination: Destination) -> Any:
    if isinstance(source, Path):
        target, inputs = destination.target(source, task.extension), [source, *task.recipe.files()]
    elif destination.file:
        target, inputs = destination.file, task.recipe.files()
    else:
        raise RecipeError("This source has no name to give its output; name the output file.")
    refuse_overwrite(target, inputs)
    result = _make_one(task.recipe, workers, source)
    return save_alone(task.recipe, result, target, inputs, workers.jobs)


def _paths(source: Any) -> list[Path]:
    given = source if isinstance(source, list | tuple) else [source]
    are_paths = all(isinstance(one, str | os.PathLike) for one in given)
    return [Path(one) for one in given] if are_paths else []


def _wanted(recipe: Recipe, result: Any) -> Any:
    is_as_expected = isinstance(result, result_type(recipe))
    return take(wanted_type(recipe), result) if is_as_expected else result


def _gather(recipe: Recipe, workers: Workers, paths: list[Path]) -> dict[Path, Any]:
    def unreadable(path: Path, error: OSError) -> None:
        _leave_out(path, cannot_read(path, error))

    if not (sources := find_inputs(paths, None, unreadable, input_test(recipe))):
        raise no_inputs(recipe, paths)
    results = {}
    with closing(workers.make_all(recipe, sources)) as outcomes:
        for source, outcome in outcomes:
            if isinstance(outcome, MirostError):
                _leave_out(source, outcome)
            else:
                results[source] = _wanted(recipe, outcome)
    return dict(sorted(results.items()))


def _write_all(
    batch: Batch, paths: list[Path], folder: Path | None, force: bool
) -> dict[Path, Path]:
    batch.add_all(paths, folder, force=force)
    for _ in batch.run():
        pass
    for source, error in batch.failed.items():
        _leave_out(source, error)
    for source in batch.blocked:
        _leave_out(source, f"{batch.targets[source]} was there already; force=True replaces it.")
    done = {*batch.pending, *batch.current} - batch.failed.keys()
    return {source: batch.targets[source] for source in sorted(done)}


def _leave_out(source: Path, cause: object) -> None:
    warnings.warn(f"{source} is left out. {cause}", MirostWarning, stacklevel=4)
