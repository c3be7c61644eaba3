"""A score's places and values as whole numbers, so that triplets add up exactly."""

from __future__ import annotations

import numpy as np

from mirost.notes.table import Notes

QUARTER = 48  # ticks; one of them is a 128th note in a triplet


def ticks(quarters: float) -> int:
    return round(quarters * QUARTER)


def spans(notes: Notes) -> tuple[np.ndarray, np.ndarray]:
    """Where each note starts and ends in the score. A grace note ends where it starts."""
    quarters = np.clip([notes.position, notes.position + notes.value], -1e12, 1e12)
    start, end = np.rint(QUARTER * quarters).astype(int)
    return start, end
