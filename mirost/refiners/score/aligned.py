"""The rhythm of an alignment: its notes keep the score's, and the extra ones fit in."""

from __future__ import annotations

import numpy as np

from mirost.notes import Notes
from mirost.notes.beats import Beats
from mirost.notes.ticks import QUARTER

_AROUND = 4  # notes on each side that say how far a passage has moved
_TOGETHER = 0.08  # seconds within which an extra note belongs to a chord


def as_in_the_score(
    notes: Notes, beats: Beats, start: np.ndarray, end: np.ndarray, lead: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Correct each note's first and last tick, and its lead, as they were read from its times.

    A position counts from the start of the score, and the beats from that of the performance. The
    two differ by whole beats, and by another number after each repeat.
    """
    own = np.isfinite(notes.position) & np.isfinite(notes.value)
    if not own.any():
        return start, end, lead
    position, onset = notes.position[own], notes.onset[own]
    moved = np.pad(beats.to_quarters(onset) - position, _AROUND, mode="edge")
    usual = np.median(np.lib.stride_tricks.sliding_window_view(moved, 2 * _AROUND + 1), axis=1)
    written = np.rint((position + np.rint(2 * usual) / 2) * QUARTER)
    lengths = np.rint(notes.value[own] * QUARTER)

    nearest = np.searchsorted((onset[1:] + onset[:-1]) / 2, notes.onset)
    nearest[own] = np.arange(len(onset))
    joins = np.abs(onset[nearest] - notes.onset) < _TOGETHER
    start = np.where(joins, written[nearest], start)
    return start, np.where(joins, start + lengths[nearest], end), np.where(joins, 0, lead)
