"""Notes from any unmixer's activations, by where they rise."""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mirost.core.data import Activations
from mirost.decoders.assembly import Events, NoteDecoder, Seconds, Sensitivity, peaks
from mirost.notes import Midi

_RISE = 0.05  # seconds to either side, over which a rise is measured
_NEARBY = 1.0  # seconds before a note, in which the loudest activation sets the bar
_AHEAD = 0.25  # the same after it
_THRESHOLD = 0.2  # of the loudest activation nearby, at the middle sensitivity
_SALIENCE = 2.0  # times the mean activation of the notes around, which noise does not reach
_FADED = 0.1
_SILENCE = 1e-12


class Rise(NoteDecoder):
    """Start a note where its activation rises sharply, and end it once that has faded.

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
        reach = _frames(_RISE, step)
        return _frames(_NEARBY, step) + 3 * reach, _frames(_AHEAD, step) + 3 * reach

    def find(self, window: Activations, step: float) -> tuple[Events, Events]:
        mass, reach = window.values, _frames(_RISE, step)
        before, after = self.context(step)
        middle = slice(before, len(window) - after)
        loudest = sliding_window_view(mass.max(axis=0), before + after + 1).max(axis=1) + _SILENCE
        bar = loudest * _THRESHOLD * 4 ** (1 - 2 * self.sensitivity)
        rise = np.zeros_like(mass)
        rise[:, reach:-reach] = mass[:, 2 * reach :] - mass[:, : -2 * reach]
        rows, columns = peaks(rise, rise[:, middle] > bar, before, reach)

        height = mass[rows, columns + reach]
        around = mass[
            (rows[:, None] + np.arange(-6, 7)).clip(0, len(mass) - 1), columns[:, None] + reach
        ]
        # A note's mass spills into the semitones beside it, most of all at its attack.
        real = (height >= around[:, 5:8].max(axis=1)) & (height > _SALIENCE * around.mean(axis=1))
        rows, columns = rows[real], columns[real]
        early, peak, late = (rise[rows, columns + side] for side in (-1, 0, 1))
        vertex = (late - early) / (2 * (2 * peak - early - late))
        starts = Events(rows, columns + vertex, height[real])

        earlier = slice(before - 1, len(window) - after - 1)
        floor = _FADED * loudest
        rows, columns = np.nonzero((mass[:, middle] < floor) & (mass[:, earlier] >= floor))
        return starts, Events(rows, columns + before - 0.5, np.zeros(len(rows)))


def _frames(seconds: float, step: float) -> int:
    return max(1, round(seconds / step))
