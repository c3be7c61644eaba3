"""Notes from the probabilities that the learned model gives."""

from __future__ import annotations

from typing import Annotated

import numpy as np
from annotated_types import Ge, Le

from mirost.core.data import Activations
from mirost.core.options import checked_options
from mirost.decoders.assembly import Events, NoteDecoder, Seconds, Sensitivity, peaks
from mirost.errors import RecipeError
from mirost.notes import Midi

_SOUNDING = 0.3  # a note ends where its probability falls below this
_SPREAD = 2  # frames to either side of its peak that the onset of a soft attack reaches
_REPEAT = 0.33  # how much surer an onset must be where its pitch is sounding already
_EARLIER = 3  # frames before an onset, where the window does not hear it yet
INAUDIBLE = 2e-6  # -114 dB: a lossy codec leaves tones this faint in silence
_GRACE = 2  # frames after its onset in which a note cannot end


@checked_options
class Onsets(NoteDecoder):
    """Start a note at each peak of the layer `onset`, and hold it while its activation is high.

    Options:
        sensitivity: From 0 to 1; higher finds quieter notes, and more false ones.
        min_length: Shorter notes are dropped, in seconds.
        lowest: The lowest note kept, as a MIDI number.
        highest: The highest note kept.
        lookahead: The frames to either side that a peak must top. Each delays live notes.
            With 0, a note starts as soon as it is sure enough, without waiting for the peak.
    """

    def __init__(
        self,
        *,
        sensitivity: Sensitivity = 0.5,
        min_length: Seconds = 0.05,
        lowest: Midi = 0,
        highest: Midi = 127,
        lookahead: Annotated[int, Ge(0), Le(30)] = 2,
    ) -> None:
        super().__init__(sensitivity, min_length, lowest, highest)
        self.lookahead = lookahead

    def context(self, step: float) -> tuple[int, int]:
        return max(self.lookahead, _EARLIER + 2) + _GRACE, self.lookahead

    def find(self, window: Activations, step: float) -> tuple[Events, Events]:
        if not {"onset", "amplitude"} <= window.layers.keys():
            raise RecipeError("The decoder 'onsets' needs the unmixer 'learned'; use 'rise' here.")
        onset, sounding = window.layers["onset"], window.values
        before, after = self.context(step)
        first, last = before - _GRACE, len(window) - after
        threshold = 0.65 - 0.61 * self.sensitivity
        bar = threshold + _REPEAT * np.roll(sounding, _EARLIER, axis=1)
        if self.lookahead:
            candidates = onset[:, first:last] > threshold / 3
            rows, columns = peaks(onset, candidates, first, self.lookahead)
            reach = min(self.lookahead, _SPREAD)
            frames = np.arange(-reach, reach + 1)
            beside = _lost_to_neighbours(onset, rows, columns)
        else:
            sure = onset + np.roll(onset, 1, axis=1) > bar
            lately = np.roll(sure, 1, axis=1) | np.roll(sure, 2, axis=1)
            rows, columns = np.nonzero((sure & ~lately)[:, first:])
            columns += first
            frames, beside = np.array([-1, 0]), np.zeros(len(rows), np.float32)
        # The model shares an onset among the frames around it: their centroid is its time.
        shares = onset[rows[:, None], columns[:, None] + frames]
        total = shares.sum(axis=1)
        times = columns + shares @ frames / total
        amplitudes = window.layers["amplitude"][rows, columns]
        real = (total + beside > bar[rows, columns]) & (amplitudes > INAUDIBLE)
        new = real & (columns >= before)
        starts = Events(rows[new], times[new], amplitudes[new])

        held = sounding >= _SOUNDING
        for delay in range(_GRACE):
            held[rows[real], np.minimum(columns[real] + delay, len(window) - 1)] = True
        rows, columns = np.nonzero(held[:, before - 1 : last - 1] & ~held[:, before:last])
        columns += before
        high, low = sounding[rows, columns - 1], sounding[rows, columns]
        crossing = (high - _SOUNDING).clip(0) / np.maximum(high - low, 1e-6)
        return starts, Events(rows, columns - 1 + crossing, np.zeros(len(rows)))


def _lost_to_neighbours(onset: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """For each peak, the weaker onsets a semitone above and below it.

    A singer who is between two pitches may get 0.3 for one and 0.2 for the other. Neither would
    start a note, but together they start the likelier one.
    """
    pitches = (rows + np.array([[0], [-1], [1]])).clip(0, len(onset) - 1)
    totals = onset[pitches[..., None], columns[:, None] + [-1, 0, 1]].sum(axis=2)
    own, neighbours = totals[0], totals[1:]
    return neighbours.sum(axis=0, where=neighbours < own)
