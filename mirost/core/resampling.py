"""Bringing a spectrum onto another axis."""

from __future__ import annotations

import numpy as np


def resample(positions: np.ndarray, values: np.ndarray, axis: np.ndarray) -> np.ndarray:
    """The `values` at `positions` as they read on `axis`, and zero outside. Any order will do."""
    positions, groups = np.unique(positions, return_inverse=True)
    values = np.bincount(groups, values) / np.bincount(groups)
    bins, order = np.unique(axis, return_inverse=True)
    covered = (bins >= positions[0]) & (bins <= positions[-1])
    within = np.count_nonzero((positions >= bins[0]) & (positions <= bins[-1]))
    if len(bins) < 2 or within <= 1.5 * max(covered.sum(), 1):
        # An end that was rounded when it was saved still counts as reached.
        slack = np.ptp(positions) / len(positions) / 10
        near = (axis >= positions[0] - slack) & (axis <= positions[-1] + slack)
        return np.interp(axis, positions, values) * near
    # A coarser axis would step over narrow peaks, so each bin takes the mean over its width.
    areas = np.r_[0, np.cumsum(np.diff(positions) * (values[1:] + values[:-1]) / 2)]
    edges = np.r_[bins[0], (bins[1:] + bins[:-1]) / 2, bins[-1]]
    return (np.diff(np.interp(edges, positions, areas)) / np.diff(edges))[order]


def rebin(positions: np.ndarray, values: np.ndarray, axis: np.ndarray) -> np.ndarray:
    """A spectrum on another axis, with the area of each peak kept, and zero beyond its ends.

    Both `positions` and `axis` ascend. Each point stands for the stretch halfway to its neighbours.

    >>> mirost.rebin(np.arange(5.0), np.array([0, 0, 4, 0, 0]), np.array([0.0, 2, 4]))
    array([0., 2., 0.])
    """
    edges = cell_edges(axis)
    return areas(positions, values, edges) / np.diff(edges)


def cell_edges(axis: np.ndarray) -> np.ndarray:
    """The M + 1 borders of the stretches that an ascending axis's M points stand for."""
    return np.r_[axis[0], (axis[1:] + axis[:-1]) / 2, axis[-1]]


def areas(axis: np.ndarray, intensity: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """The spectrum's area between each two neighbouring edges. It has none beyond its axis."""
    own = cell_edges(axis)
    integral = np.r_[0, np.cumsum(intensity * np.diff(own))]
    return np.diff(np.interp(edges, own, integral))
