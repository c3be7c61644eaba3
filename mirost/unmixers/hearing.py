"""What the learned unmixers share: a block of spectra, as the models hear it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from mirost.core.data import Spectra
from mirost.core.problem import Problem
from mirost.errors import RecipeError
from mirost.model.file import Model
from mirost.model.inputs import (
    LOWEST_NOTE,
    NOTES,
    compress,
    from_loudness,
    level_context,
    local_level,
)
from mirost.notes import midi_to_hz

_PARTIALS = 0, 36, 57  # bins above the fundamental


def context_of(models: Sequence[Model]) -> tuple[int, int]:
    """The frames before and after a block that these models and their level need."""
    widest = np.max([model.context for model in models], axis=0)
    before, after = (widest + level_context(models[0].live)).tolist()
    return before, after


class Hearing:
    """A block that has the `context_of` some models. `level` and `windows` span their context."""

    def __init__(self, spectra: Spectra, models: Sequence[Model]) -> None:
        if "short" not in spectra.layers:
            raise RecipeError("This unmixer works only with the frontend 'pitch'.")
        live, (before, after) = models[0].live, context_of(models)
        past, future = level_context(live)
        self.spectra = spectra[past : len(spectra) - future]
        self.level = local_level(spectra.values.T, live)[past : len(spectra) - future]
        self.middle = slice(before - past, len(spectra) - after - past)
        windows = {"long": self.spectra.values, "short": self.spectra.layers["short"]}
        self.windows = {name: compress(one.T, self.level) for name, one in windows.items()}

    def run(self, model: Model, inputs: Mapping[str, np.ndarray]) -> np.ndarray:
        """The model's heads x rows x frames for the block itself."""
        before, after = model.context
        needed = slice(self.middle.start - before, self.middle.stop + after)
        (heads,) = model.session.run(None, {name: one[needed] for name, one in inputs.items()})
        return heads[..., before : heads.shape[-1] - after]

    def notes(self, model: Model) -> dict[str, np.ndarray]:
        """The layers of a model of notes."""
        onset, sounding, offset, loudness = self.run(model, self.windows)
        level = self.level
        if model.live and model.context[1]:
            # After a silence, the model hears a note in the frame ahead before the level does.
            # The factor makes such a note as loud as its equals, wherever the frames fall.
            level = np.maximum(level, 1.5 * np.diff(level, append=level[-1:]))
        amplitude = from_loudness(loudness, level[self.middle])
        if not model.live:
            # The model tells notes apart, but its loudness leans towards that of the notes around.
            amplitude = np.sqrt(amplitude * np.maximum(self._partials(), amplitude / 4))
        return {"values": sounding, "onset": onset, "offset": offset, "amplitude": amplitude}

    def _partials(self) -> np.ndarray:
        """Notes x frames: the magnitude of the first partials, a frame later."""
        later = np.minimum(np.arange(self.middle.start, self.middle.stop) + 1, len(self.level) - 1)
        power = np.pad(self.spectra.values.T[later] ** 2, ((0, 0), (0, _PARTIALS[-1])))
        return np.sqrt(sum(power[:, 1 + step :: 3][:, :NOTES] for step in _PARTIALS)).T


def model_of(problem: Problem) -> Model:
    model = getattr(problem.cost, "model", None)
    if not isinstance(model, Model):
        raise RecipeError(
            "This unmixer works only with the cost 'learned'; to try another cost, "
            "start from the recipe 'ost'."
        )
    return model


def rows_of(problem: Problem) -> np.ndarray | slice:
    """Which of the model's notes the dictionary asks for."""
    known, positions = midi_to_hz(LOWEST_NOTE + np.arange(NOTES)), problem.templates.positions
    matches = np.isclose(np.reshape(positions if positions is not None else 0, (-1, 1)), known)
    if not matches.any(axis=1).all():
        raise RecipeError(
            f"This unmixer knows the notes {LOWEST_NOTE} to {LOWEST_NOTE + NOTES - 1} and "
            "follows the tuning by itself; keep the dictionary within them, at 440 Hz."
        )
    rows = matches.argmax(axis=1)
    return slice(None) if np.array_equal(rows, np.arange(NOTES)) else rows
