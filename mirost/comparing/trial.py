"""The unit of work in a comparison: several recipes, scored on one input."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from mirost.comparing.scoring import Scores, Scoring
from mirost.core.data import Activations, Signal, Spectra, join
from mirost.core.pipeline import Pipeline
from mirost.core.recipe import Recipe
from mirost.core.streams.cache import Cache
from mirost.errors import MirostError
from mirost.plugins import load_plugins

_ANALYSING = ("reader", "frontend")
_UNMIXING = (*_ANALYSING, "cost", "dictionary", "unmixer")


@dataclass(frozen=True, eq=False)
class Trial:
    """Plain data, to be sent to any process. Each of the `recipes` has an evaluator."""

    source: Path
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
    registry, cache = load_plugins(trial.plugins), Cache() if trial.cache else None
    recipes = [Recipe.load(document, registry) for document in trial.recipes]
    reference = Scoring(recipes[0], pedal=trial.pedal).reference(trial.labels)
    shared = _SharedWork(trial.source)
    outcomes: dict[int, Outcome | MirostError] = {}
    # Recipes that begin alike run in a row, and so share that work.
    for index in sorted(range(len(recipes)), key=lambda n: _identity(recipes[n], _UNMIXING)):
        pipeline = Pipeline(recipes[index], cache=cache, jobs=1)
        scoring = Scoring(pipeline.recipe)
        takes = Activations if scoring.takes is Activations else pipeline.decodes
        spectra = None if takes is Signal else shared.spectra(pipeline)
        try:
            activations, seconds = shared.unmixed(pipeline) if takes is Activations else (None, 0.0)
            began = time.thread_time()
            estimate = activations
            if scoring.takes is not Activations:
                estimate = pipeline.run(trial.source, spectra=spectra, activations=activations)
            seconds += time.thread_time() - began
            estimate = scoring.estimate(estimate)
            wanted = reference if estimate is activations else _excerpt(reference, pipeline)
            pairs = [(wanted, estimate)]
            if trial.halves:
                pairs = list(_halves(wanted, estimate, spectra or pipeline.open(trial.source)))
            outcomes[index] = Outcome([scoring(*pair) for pair in pairs], seconds)
        except MirostError as error:
            outcomes[index] = error
    return [outcomes[index] for index in range(len(recipes))]


class _SharedWork:
    """A source's spectra and activations, kept until a recipe with other stages asks for them."""

    def __init__(self, source: Path) -> None:
        self._source = source
        self._analysed_by: list[str] = []
        self._unmixed_by: list[str] = []

    def spectra(self, pipeline: Pipeline) -> Spectra:
        if self._analysed_by != (stages := _identity(pipeline.recipe, _ANALYSING)):
            self._spectra = join(pipeline.spectra(self._source))
            self._analysed_by = stages
        return self._spectra

    def unmixed(self, pipeline: Pipeline) -> tuple[Activations, float]:
        """The activations, and the CPU time that they took."""
        if self._unmixed_by != (stages := _identity(pipeline.recipe, _UNMIXING)):
            spectra, began = self.spectra(pipeline), time.thread_time()
            self._unmixed = join(pipeline.activations(spectra)), time.thread_time() - began
            self._unmixed_by = stages
        return self._unmixed


def _identity(recipe: Recipe, kinds: tuple[str, ...]) -> list[str]:
    choices = map(recipe.choices.get, kinds)
    return [repr(one and (id(one.factory or one.ready), one.options())) for one in choices]


def _excerpt(reference: Any, pipeline: Pipeline) -> Any:
    """The labels of the part of the input that the reader's `start` and `end` choose."""
    reader = pipeline.stage("reader")
    start, end = getattr(reader, "start", 0), getattr(reader, "end", None)
    if not (start or end) or not hasattr(reference, "between"):
        return reference
    return reference.between(start or 0, end or math.inf, trim=True)


def _halves(reference: Any, estimate: Any, heard: Any) -> Iterator[tuple[Any, Any]]:
    """Frames belong to the half that they lie in, and events to the half that they start in."""
    border = _middle(heard)
    has_frames = isinstance(estimate, Activations)
    has_events = hasattr(reference, "between") and hasattr(estimate, "between")
    if border is None or not (has_frames or has_events):
        raise MirostError(
            f"These {type(estimate).__name__} cannot be cut into halves; split by files, of which "
            "there must be two or more."
        )
    if has_frames:
        yield reference, estimate[: len(estimate) // 2]
        yield reference, estimate[len(estimate) // 2 :]
        return
    for start, end in ((-math.inf, border), (border, math.inf)):
        yield reference.between(start, end), estimate.between(start, end)


def _middle(heard: Any) -> float | None:
    """The time in the middle of spectra or of a signal, if they have times."""
    if isinstance(heard, Signal):
        return None if heard.duration is None else heard.start + heard.duration / 2
    return None if heard.times is None else heard.times[len(heard) // 2]
