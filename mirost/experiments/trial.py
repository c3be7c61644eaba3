"""The unit of work in a comparison: several recipes, scored on one recording."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from mirost.core.choice import Choice
from mirost.core.data import Activations, Spectra, join
from mirost.core.pipeline import Pipeline
from mirost.core.recipe import Recipe
from mirost.core.streams.cache import Cache
from mirost.errors import MirostError
from mirost.loaders.notes import read_notes
from mirost.notes import Notes
from mirost.plugins import load_plugins
from mirost.readers.audio import Audio

Scores = dict[str, float]


@dataclass(frozen=True, eq=False)
class Trial:
    """Plain data, to be sent to any process. Each of the `recipes` has an evaluator."""

    recording: Path
    labels: Path
    recipes: tuple[Mapping[str, Any], ...]
    plugins: tuple[object, ...] = ()
    halves: bool = False
    pedal: bool = False
    cache: bool = True


class Outcome(NamedTuple):
    """The `scores` of the whole or of each half, and the CPU time from spectra to estimate."""

    scores: list[Scores]
    seconds: float


def run_trial(trial: Trial) -> list[Outcome | MirostError]:
    """An outcome for each recipe, or the error that ended it. A bad file raises."""
    reference, registry = read_notes(trial.labels, pedal=trial.pedal), load_plugins(trial.plugins)
    cache = Cache() if trial.cache else None
    recipes = [Recipe.load(document, registry) for document in trial.recipes]
    # Recipes that begin alike run in a row and share that work.
    kinds = ("reader", "frontend", "cost", "dictionary", "unmixer")
    keys = [[_identity(recipe.choices.get(kind)) for kind in kinds] for recipe in recipes]
    outcomes: dict[int, Outcome | MirostError] = {}
    analysed = unmixed = None
    for index in sorted(range(len(keys)), key=keys.__getitem__):
        pipeline = Pipeline(recipes[index], cache=cache, jobs=1)
        if analysed != keys[index][:2]:
            analysed, spectra = keys[index][:2], join(pipeline.spectra(trial.recording))
        try:
            if unmixed != keys[index]:
                began = time.thread_time()
                activations = join(pipeline.activations(spectra))
                unmixed, unmixing = keys[index], time.thread_time() - began
            evaluator = pipeline.recipe.build("evaluator")
            began = time.thread_time()
            if getattr(evaluator, "takes", None) is Activations:
                estimate: Any = activations
            else:
                estimate = pipeline.run(trial.recording, spectra=spectra, activations=activations)
            seconds = unmixing + time.thread_time() - began
            wanted = _excerpt(reference, pipeline) if isinstance(estimate, Notes) else reference
            pairs = _halves(wanted, estimate, spectra) if trial.halves else [(wanted, estimate)]
            scores = [{k: float(v) for k, v in evaluator(*pair).items()} for pair in pairs]
            outcomes[index] = Outcome(scores, seconds)
        except MirostError as error:
            outcomes[index] = error
    return [outcomes[index] for index in range(len(keys))]


def _identity(choice: Choice | None) -> str:
    return repr(choice and (id(choice.factory or choice.ready), choice.options()))


def _excerpt(reference: Notes, pipeline: Pipeline) -> Notes:
    """The notes that start in the part of the recording that is read, cut off at its end."""
    reader = pipeline.stage("reader")
    if not isinstance(reader, Audio) or not (reader.start or reader.end):
        return reference
    end = reader.end or math.inf
    heard = reference[(reference.onset >= reader.start) & (reference.onset < end)]
    return heard.replace(offset=heard.offset.clip(max=end))


def _halves(reference: Notes, estimate: Any, spectra: Spectra) -> Iterator[tuple[Notes, Any]]:
    """Frames belong to the half that they lie in, and notes to the half that they start in."""
    if spectra.times is None or not isinstance(estimate, Activations | Notes):
        raise MirostError("Only notes and activations with times have halves; split by files.")
    middle = len(spectra) // 2
    for part in (slice(middle), slice(middle, None)):
        if isinstance(estimate, Activations):
            yield reference, estimate[part]
        else:
            late, border = part.start is not None, spectra.times[middle]
            wanted, found = (one[(one.onset >= border) == late] for one in (reference, estimate))
            yield wanted, found
