"""A score's places and values as whole numbers, so that tuplets add up exactly."""

from __future__ import annotations

import numpy as np

from mirost.notes.table import Notes

QUARTER = 1680  # ticks, which 16, 3, 5 and 7 all divide
FINEST = QUARTER // 48  # a 128th note in a triplet


def ticks(quarters: float) -> int:
    return round(quarters * QUARTER)


def spans(notes: Notes) -> tuple[np.ndarray, np.ndarray]:
    """Where each note starts and ends in the score. A grace note ends where it starts."""
    quarters = np.clip([notes.position, notes.position + notes.value], -1e12, 1e12)
    exact = np.rint(QUARTER * quarters).astype(int)
    in_odd_tuplet = (exact % (QUARTER // 20) == 0) | (exact % (QUARTER // 14) == 0)
    start, end = np.where(in_odd_tuplet, exact, FINEST * np.rint(exact / FINEST).astype(int))
    return start, end
