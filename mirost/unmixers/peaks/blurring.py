"""Blurring and moving a binned spectrum without changing the area of its peaks."""

from __future__ import annotations

import numpy as np


def blur(bins: np.ndarray, width: float) -> np.ndarray:
    """Along the first dimension, by a Gaussian with a standard deviation of `width` bins."""
    from scipy.ndimage import gaussian_filter1d

    return gaussian_filter1d(bins, width, axis=0)


def moved(bins: np.ndarray, shifts: np.ndarray | float) -> np.ndarray:
    """The spectrum moved up by so many bins, in a row for each shift if there are several."""
    places = np.arange(len(bins))
    return np.interp(places - np.asarray(shifts)[..., None], places, bins, left=0, right=0)


def levelled(columns: np.ndarray, baselines: np.ndarray) -> np.ndarray:
    """Less all that the orthonormal `baselines` can explain, so that no baseline changes a fit."""
    return columns - baselines @ (baselines.T @ columns)
