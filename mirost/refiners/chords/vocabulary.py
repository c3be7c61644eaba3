"""Every chord that can be recognised, as rows of arrays: each quality on each of twelve roots."""

from __future__ import annotations

import numpy as np

from mirost.notes.harmony import QUALITIES

NAMES = list(QUALITIES)
ROOT = np.tile(np.arange(12), len(NAMES))
QUALITY = np.repeat(NAMES, 12)
COUNT = len(ROOT)  # and the row after them is "no chord"
TONES = np.array(
    [
        np.isin((np.arange(12) - root) % 12, QUALITIES[name])
        for root, name in zip(ROOT, QUALITY, strict=True)
    ],
    float,
)
# The triad within each seventh chord.
TRIAD_OF = {"7": "maj", "maj7": "maj", "min7": "min", "hdim7": "dim", "dim7": "dim"}
TRIADS = ("maj", "min", "dim", "aug")


def rows_of(name: str) -> slice:
    """The twelve rows of a quality."""
    return slice(12 * NAMES.index(name), 12 * NAMES.index(name) + 12)
