"""Pedal marks, under the notes that the pedal catches."""

from __future__ import annotations

import numpy as np

from mirost.notes import Notes
from mirost.notes.ticks import QUARTER, spans

_SHORTEST_LIFT = 0.03  # seconds; a shorter one is no change
_EARLY = 0.06  # seconds by which the foot may come before the note that it is meant for


def pedal_marks(notes: Notes) -> list[tuple[int, str]]:
    """The ticks of each "start" and "stop". There is no "change", which Verovio pairs wrongly."""
    if notes.pedal is None or notes.beats is None or not len(notes):
        return []
    starts, ends = spans(notes)
    edges = np.unique(np.r_[starts, ends.max() - 1])
    times = notes.beats.to_seconds(edges / QUARTER)
    marks = []
    free = edges[0]
    for down, up in _presses(notes.pedal):
        # A pianist presses just after the note, and lifts as the next is struck.
        start = max(free, edges[max(0, np.searchsorted(times, down + _EARLY) - 1)])
        stop = edges[np.searchsorted((times[1:] + times[:-1]) / 2, up)]
        if start < stop:
            marks += [(int(start), "start"), (int(stop), "stop")]
            free = stop
    return marks


def _presses(pedal: np.ndarray) -> np.ndarray:
    brief = np.flatnonzero(pedal[1:, 0] - pedal[:-1, 1] < _SHORTEST_LIFT)
    return np.c_[np.delete(pedal[:, 0], brief + 1), np.delete(pedal[:, 1], brief)]
