"""Moving a spectrum between axes without changing the area of its peaks."""

from __future__ import annotations

import numpy as np


def cell_edges(axis: np.ndarray) -> np.ndarray:
    """The M + 1 borders of the stretches that an ascending axis's M points stand for."""
    return np.r_[axis[0], (axis[1:] + axis[:-1]) / 2, axis[-1]]


def areas(axis: np.ndarray, intensity: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """The spectrum's area between each two neighbouring edges. It has none beyond its axis."""
    own = cell_edges(axis)
    integral = np.r_[0, np.cumsum(intensity * np.diff(own))]
    return np.diff(np.interp(edges, own, integral))
