"""Notes from any unmixer's activations, by where they rise."""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mirost.core.data import Activations
from mirost.core.options import checked_options
from mirost.decoders.assembly import Events, NoteDecoder, Seconds, Sensitivity, peaks
from mirost.notes import Midi

_RISE = 0.05  # seconds to either side, over which a rise is measured
_NEARBY = (0.45, 0.25)  # seconds before and after, in which the loudest activation sets the bar
_THRESHOLD = 0.16  # of that activation, at the middle sensitivity
_FADED = 0.07  # of it too
_SALIENCE = 2.0  # times the mean activation of the octave around
_PITCHED = 3.6  # a frame's highest activation over its mean, which hiss does not reach
_SILENCE = 1e-12


@checked_options
class Rise(NoteDecoder):
    """Start a note where its activation rises sharply, and end it once that has faded.

    The targets must be consecutive semitones.

    Options:
        sensitivity: From 0 to 1; higher finds quieter notes, and more false ones.
        min_length: Shorter notes are dropped, in seconds.
        lowest: The lowest note kept, as a MIDI number.
        highest: The highest note kept.
    """

    def __init__(
        self,
        *,
        sensitivity: Sensitivity = 0.5,
        min_length: Seconds = 0.05,
        lowest: Midi = 0,
        highest: Midi = 127,
    ) -> None:
        super().__init__(sensitivity, min_length, lowest, highest)

    def context(self, step: float) -> tuple[int, int]:
        before, after = (max(_frames(side, step), 2 * _frames(_RISE, step)) for side in _NEARBY)
        return before, after

    def find(self, window: Activations, step: float) -> tuple[Events, Events]:
        mass, reach = window.values, _frames(_RISE, step)
        before, after = self.context(step)
        last = len(window) - after
        # From one frame before the middle, to tell whether a note had faded there already.
        loudest = sliding_window_view(mass.max(axis=0), before + after).max(axis=1) + _SILENCE
        rise = np.zeros_like(mass)
        rise[:, reach:-reach] = mass[:, 2 * reach :] - mass[:, : -2 * reach]
        bar = loudest[1:] * _THRESHOLD * 4 ** (1 - 2 * self.sensitivity)
        rows, columns = peaks(rise, rise[:, before:last] > bar, before, reach)

        height = mass[rows, columns + reach]
        octave = (rows[:, None] + np.arange(-6, 7)).clip(0, len(mass) - 1)
        around = mass[octave, columns[:, None] + reach]
        # A note's mass spills into the semitones beside it, most of all at its attack.
        real = (height >= around[:, 5:8].max(axis=1)) & (height > _SALIENCE * around.mean(axis=1))
        frames = mass[min(1, len(mass) - 1) :, columns + reach]  # the lowest note gathers rumble
        real &= frames.max(axis=0) > _PITCHED * frames.mean(axis=0)
        # A partial that lies on another note's fundamental is carried to that note for nothing.
        for interval in (12, 19):
            real &= (rows < interval) | (
                rise[rows, columns] > rise[(rows - interval).clip(0), columns]
            )
        rows, columns = rows[real], columns[real]
        starts = Events(rows, _middle_of_rise(mass, rows, columns, reach + 1), height[real])

        faded = mass[:, before - 1 : last] < _FADED * loudest
        rows, columns = np.nonzero(faded[:, 1:] & ~faded[:, :-1])
        return starts, Events(rows, columns + before - 0.5, np.zeros(len(rows)))


def _middle_of_rise(
    mass: np.ndarray, rows: np.ndarray, peaks: np.ndarray, reach: int
) -> np.ndarray:
    """The centroid of each rise, in fractional columns.

    A window that half covers a note smears it over many bins, so their sum rises early. The
    exponent undoes that: it centres the error on synthetic notes.
    """
    span = peaks[:, None] + np.arange(-reach, reach + 1)
    gains = np.diff(mass[rows[:, None], span].astype(float) ** 1.7).clip(0)
    return (gains * (span[:, 1:] - 0.5)).sum(axis=1) / gains.sum(axis=1)


def _frames(seconds: float, step: float) -> int:
    return max(1, round(seconds / step))
