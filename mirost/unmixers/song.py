"""A song's parts, as further layers of the learned model's activations."""

from __future__ import annotations

from pathlib import Path
from typing import Literal

import numpy as np

from mirost.core.data import Spectra
from mirost.core.options import checked_options
from mirost.core.problem import Problem
from mirost.core.stages import Solver
from mirost.errors import RecipeError
from mirost.model.behind import name_in
from mirost.model.file import Model, Shipped
from mirost.model.inputs import (
    DRUM_KEYS,
    LINE_ROWS,
    LINES,
    LOWEST_NOTE,
    NOTES,
    band_levels,
    from_loudness,
    with_rises,
)
from mirost.unmixers.fitting import model_for, rows_of
from mirost.unmixers.hearing import Hearing, context_of


@checked_options
class Song:
    """The unmixer `learned`, and beside it the models that hear the voice, the bass and the drums.

    The layers `voice`, `bass` and `other` are the probability that a note sounds in that part.
    `voice_onset`, `bass_onset` and `drums_onset` are the probability that it starts, and
    `voice_amplitude` and so on how loud it is there. A drum's row is its General MIDI key.
    The tambourine (54) and the shaker (70) have rows too, though they give no notes.
    `voice_bend` is how many semitones the voice lies above its likeliest note, in that note's row.

    Options:
        lines: The model of the voice and the bass: a file that `mirost train --task lines` wrote.
        drums: The model of the drums, which needs the front-end `song`. With null there are none.
        model: The model of all notes, as for the unmixer `learned`.
    """

    def __init__(
        self,
        *,
        lines: Literal["lines"] | Path = "lines",
        drums: Literal["drums"] | Path | None = "drums",
        model: Shipped | Path | None = None,
    ) -> None:
        self._notes = None if model is None else Model.load(model, "notes")
        self._models = [Model.load(lines, "lines")]
        if drums is not None:
            self._models.append(Model.load(drums, "drums"))

    def __call__(self, problem: Problem) -> Solver:
        notes = model_for(problem, self._notes)
        if notes.live:
            raise RecipeError("The unmixer 'song' looks ahead; give it a model that is not live.")
        if notes.behind and name_in(notes.behind.frontend) not in ("pitch", "song"):
            raise RecipeError(
                "The unmixer 'song' needs the frontend 'song' or 'pitch', and the model was "
                f"trained behind '{name_in(notes.behind.frontend)}'; use the unmixer 'learned'."
            )
        return _Inference([notes, *self._models], rows_of(problem))


class _Inference:
    def __init__(self, models: list[Model], rows: np.ndarray | slice) -> None:
        self.models, self.rows, self.context = models, rows, context_of(models)
        self.sessions = [model.session for model in models]  # opened before the threads start
        self.adapt = models[0].behind.adapter() if models[0].behind else None

    def __call__(self, spectra: Spectra) -> dict[str, np.ndarray]:
        notes, lines, *drums = self.models
        hearing = Hearing(self.adapt(spectra) if self.adapt else spectra, self.models)
        layers = hearing.notes(notes) | _lines(hearing, lines)
        layers["voice_bend"] = hearing.bends(layers["voice"])
        layers["other"] = layers["values"] * (1 - layers["voice"]) * (1 - layers["bass"])
        for model in drums:
            layers |= _drums(hearing, model)
        return {name: layer[self.rows] for name, layer in layers.items()}


def _lines(hearing: Hearing, model: Model) -> dict[str, np.ndarray]:
    layers = {}
    odds = np.exp(hearing.run(model, hearing.windows).clip(-30, 30))
    for part, (onset, sounding, loudness) in zip(LINES, np.split(odds, len(LINES)), strict=True):
        # A line plays one note or rests, and the odds of a rest are 1.
        layers[part] = sounding / (1 + sounding.sum(axis=0))
        layers[f"{part}_onset"] = onset / (1 + onset.sum(axis=0))
        level = hearing.level[hearing.middle]
        layers[f"{part}_amplitude"] = from_loudness(loudness / (1 + loudness), level)
    return {name: _on_keys(layer, np.array(LINE_ROWS)) for name, layer in layers.items()}


def _drums(hearing: Hearing, model: Model) -> dict[str, np.ndarray]:
    if "bands" not in hearing.spectra.layers:
        raise RecipeError("Hearing drums needs the frontend 'song'; or set unmixer.drums=null.")
    bands = with_rises(band_levels(hearing.spectra.layers["bands"].T, hearing.level))
    heads = hearing.run(model, {"bands": bands})[:, 0]
    amplitude = from_loudness(heads[1::2], hearing.level[hearing.middle])
    rows = np.subtract(DRUM_KEYS[: len(amplitude)], LOWEST_NOTE)
    return {"drums_onset": _on_keys(heads[::2], rows), "drums_amplitude": _on_keys(amplitude, rows)}


def _on_keys(layer: np.ndarray, rows: np.ndarray) -> np.ndarray:
    whole = np.zeros((NOTES, layer.shape[1]), np.float32)
    whole[rows] = layer
    return whole
