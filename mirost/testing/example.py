"""The inputs that a stage is tried on, made by the stages before it."""

from __future__ import annotations

import os
import wave
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from mirost.core.data import Activations, Spectra, join
from mirost.core.output import can_write, choose_writer, with_needed_refiners, write
from mirost.core.pipeline import Pipeline
from mirost.core.problem import Problem
from mirost.core.recipe import Recipe
from mirost.core.results import take
from mirost.core.task import result_type
from mirost.errors import RecipeError

_RATE = 16_000


class Example:
    """A source, and what a recipe makes of it. `folder` is for scratch files."""

    def __init__(
        self,
        recipe: Recipe,
        source: str | os.PathLike[str] | Spectra | None,
        reference: Any,
        folder: Path,
    ) -> None:
        self.pipeline, self.folder, self._reference = Pipeline(recipe, jobs=1), folder, reference
        if source is None:
            source = _write_tones(folder / "tones.wav")
        self.source = source if isinstance(source, Spectra) else Path(source)

    @cached_property
    def spectra(self) -> Spectra:
        """The first block."""
        return next(self.pipeline.spectra(self.source))

    @cached_property
    def problem(self) -> Problem:
        """What an unmixer is told."""
        return self.pipeline.problem(self.spectra, self.source)

    @cached_property
    def activations(self) -> Activations:
        """All of them, as one block."""
        return join(self.pipeline.activations(self.source))

    def result(self, wanted: type) -> Any:
        """The activations, or else what the decoder makes of them."""
        if wanted is Activations:
            return self.activations
        known = self.activations if self.pipeline.decodes is Activations else None
        return take(wanted, self.pipeline.run(self.source, activations=known))

    def reference(self, evaluator: object) -> Any:
        """What an evaluator scores against."""
        if self._reference is not None:
            return self._reference
        if "decoder" not in self.pipeline.recipe.choices:
            return self.activations
        takes = getattr(evaluator, "takes", object)
        return self.result(getattr(evaluator, "labels", object if takes is Activations else takes))

    def saved(self, kind: type, extensions: Sequence[str]) -> Path:
        """A file for a loader: the source if it has one of the extensions, or else its result."""
        if isinstance(self.source, Path) and self.source.suffix.lower() in extensions:
            return self.source
        recipe = self.pipeline.recipe
        writable = [one for one in extensions if can_write(recipe, kind, one)]
        if not writable:
            raise RecipeError("No writer makes this loader's files; give one as the source.")
        writer = choose_writer(recipe, kind, writable[0])
        maker = Pipeline(with_needed_refiners(recipe, writer, result_type(recipe)), jobs=1)
        path = self.folder / f"result{writable[0]}"
        write(writer, self.activations if kind is Activations else maker.run(self.source), path)
        return path


def _write_tones(path: Path) -> Path:
    """A rising C major chord over faint noise."""
    time = np.arange(2 * _RATE) / _RATE
    audio = np.random.default_rng(0).normal(0, 1e-3, len(time))
    for onset, hertz in ((0.2, 261.63), (0.6, 329.63), (1.0, 392.0)):
        envelope = (time > onset) * np.exp(-3 * (time - onset))
        audio += sum(0.15 / q * envelope * np.sin(2 * np.pi * q * hertz * time) for q in (1, 2, 3))
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, _RATE, 0, "NONE", ""))
        file.writeframes((audio * 32767).astype("<i2").tobytes())
    return path
