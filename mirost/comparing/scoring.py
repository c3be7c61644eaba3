"""An evaluator, with the loaders of the files that it compares."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from mirost.core.data import Activations
from mirost.core.recipe import Recipe
from mirost.core.results import serves_as, take
from mirost.errors import RecipeError
from mirost.files.pairs import files_by_stem

Scores = dict[str, float]


class Scoring:
    """A recipe's evaluator. With `pedal`, the sustain pedal in MIDI files holds notes.

    ``topic`` is the evaluator's name, by which a data set may tell its labels from others.
    """

    def __init__(self, recipe: Recipe, *, pedal: bool = False) -> None:
        if pedal:
            recipe = recipe.set({"loader": {"name": "midi", "pedal": True}})
        self.evaluator, self.topic = recipe.build("evaluator"), recipe.choices["evaluator"].name
        self.takes: type = getattr(self.evaluator, "takes", object)
        self._loaders = recipe.loaders()
        self.estimate_extensions = self._loaders.extensions(self.takes)
        # Activations are scored against any labels, as is a result that no loader gives.
        alike = self.takes is not Activations and self.estimate_extensions
        self._labels = getattr(self.evaluator, "labels", self.takes if alike else object)
        self.reference_extensions = self._loaders.extensions(self._labels)

    def reference(self, given: Any) -> Any:
        """A reference, or its file, as the evaluator takes it."""
        return self._prepared(given, self._labels, "The reference")

    def estimate(self, given: Any) -> Any:
        """An estimate, or its file, as the evaluator takes it."""
        estimate = self._prepared(given, self.takes, "The estimate")
        if not isinstance(estimate, self.takes):
            raise RecipeError(
                f"This evaluator scores {self.takes.__name__}, and not {type(estimate).__name__}; "
                "choose another."
            )
        return estimate

    def __call__(self, reference: Any, estimate: Any) -> Scores:
        scores = self.evaluator(self.reference(reference), self.estimate(estimate))
        return {name: float(score) for name, score in scores.items()}

    def fits(self, reference: Any, estimate: Any) -> bool:
        """Whether both look like what the evaluator compares: results, files or folders."""
        labels = _looks_like(reference, self._labels, self.reference_extensions)
        return labels and _looks_like(estimate, self.takes, self.estimate_extensions)

    def labels_in(self, path: Path) -> list[str]:
        """The inputs whose references a file holds under their names."""
        return self._loaders.labels_in(path, self._labels)

    def knows_by_name(self, estimate: Any) -> bool:
        """Whether an estimate, its file or its folder has named samples, as mixtures are."""
        if not isinstance(estimate, str | os.PathLike):
            return isinstance(estimate, Activations) and estimate.labels is not None
        files = files_by_stem(Path(estimate), self.estimate_extensions).values()
        return bool(self._loaders.labels_in(next(iter(files), Path(estimate)), self.takes))

    def opens(self, reference: Any, estimate: Any) -> bool:
        """Whether both are, or hold, what the evaluator compares, whatever their names."""
        return all(
            self._loaders.opens_as(Path(one), kind)
            if isinstance(one, str | os.PathLike)
            else isinstance(one, kind)
            for one, kind in ((reference, self._labels), (estimate, self.takes))
        )

    def _prepared(self, given: Any, kind: type, subject: object) -> Any:
        if isinstance(given, str | os.PathLike):
            given, subject = self._loaders.load(Path(given), kind, self.evaluator), given
        return take(kind, given, subject)


def with_fitting_evaluator(recipe: Recipe, reference: Any, estimate: Any) -> Recipe:
    """A recipe that has no evaluator gets the first that fits the pair, or else the very first."""
    if "evaluator" in recipe.choices:
        return recipe
    evaluators = recipe.registry.classes("evaluator")
    names = list(evaluators)
    # Tables of mixtures end as tables of notes do, so it takes a look inside to tell them apart.
    for name in (name for name in names if getattr(evaluators[name], "labels", 0) is Activations):
        with suppress(RecipeError):
            if Scoring(judged := recipe.set({"evaluator": name})).knows_by_name(estimate):
                return judged
    usual = Scoring(recipe.set({"evaluator": names[0]}))
    if not usual.fits(reference, estimate) and usual.opens(reference, estimate):
        names = names[:1]  # as for tables of notes that are named .lab, like lists of chords
    for name in names:
        with suppress(RecipeError):  # it needs an option
            scoring = Scoring(judged := recipe.set({"evaluator": name}))
            # Activations have several measures, of which the user must choose one.
            if scoring.takes not in (object, Activations) and scoring.fits(reference, estimate):
                return judged
    return recipe.set({"evaluator": names[0]})


def first_evaluator(recipe: Recipe, kind: type) -> str:
    """The name of the first evaluator of a `kind` of result. The decoder's plugin goes first."""
    evaluators = recipe.registry.classes("evaluator", beside=recipe.choices.get("decoder"))
    for name, evaluator in evaluators.items():
        if issubclass(kind, getattr(evaluator, "takes", ())):
            return name
    raise RecipeError(f"No evaluator says that it takes {kind.__name__}; give one by its name.")


def mean_scores(files: Sequence[Mapping[str, float]]) -> Scores:
    """Each score's mean, over the files that have it, which all weigh the same."""
    found = {key: [one[key] for one in files if key in one] for scores in files for key in scores}
    return {key: sum(values) / len(values) for key, values in found.items()}


def _looks_like(given: Any, kind: type, extensions: Sequence[str]) -> bool:
    if not isinstance(given, str | os.PathLike):
        return serves_as(type(given), kind)
    files = Path(given).rglob("*") if os.path.isdir(given) else [Path(given)]
    return any(file.suffix.lower() in extensions for file in files)
