"""What the learned unmixers share: a block of spectra, as the models hear it."""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence

import numpy as np

from mirost.core.data import Spectra
from mirost.errors import RecipeError
from mirost.model.file import Model
from mirost.model.inputs import AXIS, from_loudness, level_context, local_level, windows

_PARTIALS = np.array([0, 36, 57])  # bins above the fundamental
_MAY_START = 0.004  # no decoder starts a note whose onset is less probable than this
_BENDS = np.arange(-12, 13) / 9  # semitones; those that a line's pitch is tried at
_AROUND = np.arange(-4, 114)  # the bins about a fundamental that its first eight partials reach


def context_of(models: Sequence[Model]) -> tuple[int, int]:
    """The frames before and after a block that these models and their level need."""
    widest = np.max([model.context for model in models], axis=0)
    before, after = (widest + level_context(models[0].live)).tolist()
    return before, after


class Hearing:
    """A block that has the `context_of` some models. `level` and `windows` span their context."""

    def __init__(self, spectra: Spectra, models: Sequence[Model]) -> None:
        if "short" not in spectra.layers:
            raise RecipeError(
                "The model was trained behind the frontend 'pitch', and these spectra lack its "
                "layer 'short'; train one with 'mirost train --recipe'."
            )
        live, (before, after) = models[0].live, context_of(models)
        past, future = level_context(live)
        self.spectra = spectra[past : len(spectra) - future]
        self.level = local_level(spectra.values.T, live)[past : len(spectra) - future]
        self.middle = slice(before - past, len(spectra) - after - past)
        self.windows = windows(self.spectra, self.level)

    def run(self, model: Model, inputs: Mapping[str, np.ndarray]) -> np.ndarray:
        """The model's heads x rows x frames for the block itself."""
        before, after = model.context
        needed = slice(self.middle.start - before, self.middle.stop + after)
        heads = model.run(**{name: one[needed] for name, one in inputs.items()})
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
            starts = np.nonzero(onset > _MAY_START)
            guess = amplitude[starts]
            amplitude[starts] = np.sqrt(guess * np.maximum(self._partials(*starts), guess / 4))
        return {"values": sounding, "onset": onset, "offset": offset, "amplitude": amplitude}

    def bends(self, line: np.ndarray) -> np.ndarray:
        """For notes x frames of a line's chances, the semitones that it lies above the likeliest.

        That is the bend at which its partials are loudest. The other notes have zeros.
        """
        notes, frames = line.argmax(axis=0), np.arange(line.shape[1])
        bins = (1 + 3 * notes[:, None] + _AROUND).clip(0, len(AXIS) - 1)
        magnitudes = np.take_along_axis(self.spectra.values.T[self.middle], bins, axis=1)
        bends = np.zeros_like(line)
        bends[notes, frames] = _BENDS[(magnitudes @ _combs()).argmax(axis=1)]
        return bends

    def _partials(self, notes: np.ndarray, frames: np.ndarray) -> np.ndarray:
        """The magnitude of the first partials of these cells of the block, a frame later."""
        later = np.minimum(self.middle.start + frames + 1, len(self.level) - 1)
        bins = 1 + 3 * notes + _PARTIALS[:, None]
        magnitudes = self.spectra.values[np.minimum(bins, len(AXIS) - 1), later]
        return np.sqrt(np.square(magnitudes * (bins < len(AXIS))).sum(axis=0))


@functools.cache
def _combs() -> np.ndarray:
    """`_AROUND` x `_BENDS`: weights that add up the magnitudes at a bent note's partials."""
    partials = 3 * _BENDS[:, None] + 36 * np.log2(np.arange(1, 9))
    between_bins = np.maximum(0, 1 - np.abs(_AROUND[:, None, None] - partials))
    return np.asarray(between_bins.sum(axis=2), np.float32)
