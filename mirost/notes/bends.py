"""A note's bend: points of (seconds since its onset, semitones), joined by straight lines."""

from __future__ import annotations

import numpy as np

from mirost.notes import Notes


def bend_at(notes: Notes, row: int, ages: np.ndarray) -> np.ndarray:
    """The semitones from a note's pitch at these `ages`. A curve holds beyond both its ends."""
    if notes.bend is None or not len(curve := notes.bend[row]):
        return np.zeros(len(ages))
    return np.interp(ages, curve[:, 0], curve[:, 1])
