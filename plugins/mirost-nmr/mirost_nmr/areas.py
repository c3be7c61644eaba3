"""Binning, blurring and moving a spectrum without changing the area of its peaks."""

from __future__ import annotations

import numpy as np

_STRETCHES = 200  # the baseline is sought among so many means, in which noise has cancelled


def cell_edges(axis: np.ndarray) -> np.ndarray:
    """The M + 1 borders of the stretches that an ascending axis's M points stand for."""
    return np.r_[axis[0], (axis[1:] + axis[:-1]) / 2, axis[-1]]


def areas(axis: np.ndarray, intensity: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """The spectrum's area between each two neighbouring edges. It has none beyond its axis."""
    own = cell_edges(axis)
    integral = np.r_[0, np.cumsum(intensity * np.diff(own))]
    return np.diff(np.interp(edges, own, integral))


def baseline(axis: np.ndarray, intensity: np.ndarray) -> float:
    """The level around which a quarter of the spectrum lies most closely."""
    edges = np.linspace(axis[0], axis[-1], _STRETCHES + 1)
    levels = np.sort(areas(axis, intensity, edges) / np.diff(edges))
    count = _STRETCHES // 4
    start = np.argmin(levels[count:] - levels[:-count])
    return float(np.median(levels[start : start + count]))


def blur(bins: np.ndarray, width: float) -> np.ndarray:
    """Along the first dimension, by a Gaussian with a standard deviation of `width` bins."""
    from scipy.ndimage import gaussian_filter1d

    return gaussian_filter1d(bins, width, axis=0)


def moved(bins: np.ndarray, shifts: np.ndarray | float) -> np.ndarray:
    """The spectrum moved up by so many bins, in a row for each shift if there are several."""
    places = np.arange(len(bins))
    return np.interp(places - np.asarray(shifts)[..., None], places, bins, left=0, right=0)
