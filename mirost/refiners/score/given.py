"""What notes know already, from a plugin or corrected JSON, is kept."""

from __future__ import annotations

import numpy as np

from mirost.notes import Notes


def has(notes: Notes, *columns: str) -> bool:
    """Whether every note has a number in each of these columns."""
    found = [notes.columns.get(name) for name in columns]
    return all(c is not None and c.dtype.kind in "iuf" and np.isfinite(c).all() for c in found)
