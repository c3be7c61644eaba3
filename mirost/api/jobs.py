"""The usual jobs on one input."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from mirost.api.arguments import FilePath, as_source, pipeline_for
from mirost.batch.inputs import make, suited_recipe
from mirost.core.data import Activations, Spectra, join
from mirost.core.pipeline import Pipeline
from mirost.core.recipe import Recipe, RecipeSource
from mirost.core.series import read_series
from mirost.core.streams.cache import Cache
from mirost.notes import Notes
from mirost.plugins import load_plugins
from mirost.readers.audio import array_recording

if TYPE_CHECKING:
    from mirost.sound.separation import Parts


def transcribe(
    source: FilePath | np.ndarray,
    *,
    sample_rate: float | None = None,
    start: float | None = None,
    end: float | None = None,
    recipe: RecipeSource = "default",
    plugins: Iterable[object] = (),
    cache: bool = True,
    jobs: int | None = None,
) -> Notes:
    """Find the notes in a recording.

    Args:
        source: A file, or an array of integer or float samples, with channels first or last.
        sample_rate: An array's rate, in Hz.
        start: Where to begin, in seconds. The notes keep the times of the whole recording.
        end: Where to stop, in seconds.
        recipe: A recipe's name, a YAML file, or a mapping such as
            ``{"extends": "ost", "cost": {"epsilon": 10}}``. In a mapping, a class, an instance
            or any callable may stand for a stage's name.
        plugins: Paths of .py files, or modules and objects with hooks, beside the installed ones.
        cache: Whether a file's spectra are kept on disk for the next run.
        jobs: The most threads to work on. By default, one for each core.

    >>> notes = mirost.transcribe("song.flac", end=1)
    >>> sorted(notes.midi.tolist())[:2]
    [50, 60]
    """
    times = {"start": start, "end": end}
    if excerpt := {name: time for name, time in times.items() if time is not None}:
        recipe = {"extends": recipe, "reader": excerpt}
    pipeline = pipeline_for(recipe, plugins, cache, jobs)
    return pipeline.run(as_source(source, sample_rate, pipeline.recipe))


def spectra(
    source: FilePath | np.ndarray,
    *,
    sample_rate: float | None = None,
    recipe: RecipeSource = "default",
    plugins: Iterable[object] = (),
    cache: bool = True,
    jobs: int | None = None,
) -> Spectra:
    """What the recipe's reader and front-end make of a source. The arguments are `transcribe`'s.

    >>> found = mirost.spectra("song.flac", recipe={"frontend": "mel"})
    >>> found.unit, found.values.shape == (len(found.axis), len(found.times))
    ('Hz', True)
    """
    loaded = Recipe.load(recipe, load_plugins(plugins))
    if "reader" not in loaded.choices:
        loaded = loaded.set({"reader": "audio"})
    # The later stages are left out, so that they need not be complete.
    first = {kind: one for kind, one in loaded.choices.items() if kind in ("reader", "frontend")}
    pipeline = Pipeline(Recipe(loaded.registry, first), cache=Cache() if cache else None, jobs=jobs)
    return join(pipeline.spectra(as_source(source, sample_rate, pipeline.recipe)))


def unmix(
    source: FilePath | list[str] | list[Path] | np.ndarray | Spectra,
    *,
    recipe: RecipeSource = "default",
    library: Iterable[FilePath] = (),
    interval: float | None = None,
    sample_rate: float | None = None,
    plugins: Iterable[object] = (),
    cache: bool = True,
    jobs: int | None = None,
) -> Activations:
    """Find how much of each target is in each sample of a file, a recording or ready `Spectra`.

    `library` gives the dictionary its ``files``. A list of files is a `series`, whose spectra were
    taken `interval` seconds apart if that is given. The other arguments are those of `transcribe`.

    >>> found = mirost.unmix(mirost.spectra("song.flac"))
    >>> found.values.shape[0], found.names[39], sorted(found.layers)
    (88, 'C4', ['amplitude', 'offset', 'onset'])
    """
    if files := [library] if isinstance(library, str | os.PathLike) else list(library):
        sources = source if isinstance(source, list | tuple) else [source]
        recipe = suited_recipe(recipe, sources, has_library=True)
        recipe = {"extends": recipe, "dictionary": {"files": files}}
    pipeline = pipeline_for(recipe, plugins, cache, jobs)
    is_path = isinstance(source, str | os.PathLike)
    given: Any = [source] if is_path and interval is not None else source
    if isinstance(given, list | tuple) and all(isinstance(s, str | os.PathLike) for s in given):
        return join(pipeline.activations(read_series(pipeline, [*map(Path, given)], interval)))
    return join(pipeline.activations(as_source(given, sample_rate, pipeline.recipe)))


def refine(
    notes: Notes | FilePath,
    refiners: Any = None,
    *,
    recording: FilePath | np.ndarray | None = None,
    sample_rate: float | None = None,
    recipe: RecipeSource = "default",
    plugins: Iterable[object] = (),
    cache: bool = True,
    jobs: int | None = None,
) -> Notes:
    """Run refiners on notes, or on a file of them.

    `refiners` is one, or a list as in a recipe; by default, the recipe's own. Those that listen
    need the notes' `recording`. The other arguments are `transcribe`'s.

    >>> def up(notes, context):
    ...     return notes.replace(midi=notes.midi + 12)
    >>> band = mirost.Notes([(0, 1, 36), (0, 1, 60)]).replace(part=["bass", "voice"])
    >>> mirost.refine(band, [{"name": "parts", "keep": "bass"}, up]).midi
    array([48])
    """
    if refiners is not None:
        recipe = {"extends": recipe, "refiners": refiners}
    pipeline = pipeline_for(recipe, plugins, cache, jobs)
    if isinstance(notes, str | os.PathLike):
        notes = pipeline.recipe.loaders().load(Path(notes), Notes)
    if recording is None:
        return pipeline.refiners(notes)
    with pipeline.context(as_source(recording, sample_rate, pipeline.recipe)) as context:
        return pipeline.refiners(notes, context)


def align(
    performance: FilePath | np.ndarray | Notes,
    score: FilePath | Notes,
    *,
    cost: Any = None,
    sample_rate: float | None = None,
    recipe: RecipeSource = "default",
    plugins: Iterable[object] = (),
    cache: bool = True,
    jobs: int | None = None,
) -> Notes:
    """Give a score's notes at the times of a performance, which is sound or notes.

    The result has the columns ``status`` (matched, missing or extra), ``position`` and ``bar``, and
    the score's bars as its beats. `cost` is the price of moving a note in time, as a recipe takes a
    cost. The other arguments are those of `transcribe`.

    >>> score = mirost.Notes([(n, n + 1, 60 + n) for n in range(12)])
    >>> played = score[score.midi != 65]
    >>> aligned = mirost.align(played.replace(onset=played.onset / 2), score)
    >>> aligned[aligned.status == "missing"].onset
    array([2.5])
    """
    from mirost.refiners import Align

    loaded = Recipe.load(recipe, load_plugins(plugins))
    if not isinstance(score, Notes):
        score = loaded.loaders().open(Path(score), Notes)
    refiner = Align(score=score, cost=Recipe(loaded.registry).set({"cost": cost}).build("cost"))
    loaded = loaded.with_refiners([refiner])
    pipeline = Pipeline(loaded, cache=Cache() if cache else None, jobs=jobs)
    if isinstance(performance, Notes):
        return pipeline.refiners(performance)
    return make(pipeline, as_source(performance, sample_rate, loaded))


def separate(
    source: FilePath | np.ndarray,
    pitches: str | Iterable[int] | None = None,
    *,
    part: str | Iterable[str] = (),
    instruments: Iterable[str] = (),
    score: FilePath | None = None,
    sample_rate: float | None = None,
    recipe: RecipeSource | None = None,
    plugins: Iterable[object] = (),
    cache: bool = True,
    jobs: int | None = None,
) -> Parts:
    """Split a recording into the notes with these `pitches`, or of a `part`, and the rest.

    `pitches` are MIDI numbers, or a text such as "21-59" or "A0-B3". `part` is a name such as
    "voice", or several; the recipe is then "song" unless one is given. With a `score`, the parts
    are that file's, and with the names of the `instruments` that play, each is a part. The result
    unpacks as ``part, rest, sample_rate``, with samples x channels. The other arguments are
    `transcribe`'s.

    >>> low, rest, sample_rate = mirost.separate("song.flac", "A0-B3")
    >>> low.shape == rest.shape
    True
    """
    from mirost.sound.separation import Parts, audio_reader, choose

    parts = [part] if isinstance(part, str) else list(part)
    band = [instruments] if isinstance(instruments, str) else list(instruments)
    split, usual = choose(pitches, parts, has_score=score is not None, instruments=band)
    pipeline = pipeline_for(usual if recipe is None else recipe, plugins, cache, jobs)
    if score is not None:
        pipeline = pipeline.changed(pipeline.recipe.set({"refiners.align.score": score}))
    if isinstance(source, str | os.PathLike):
        recording = audio_reader(pipeline).open(Path(source))
    else:
        recording = array_recording(source, sample_rate)
    return Parts.joined(split(pipeline, recording), recording)
