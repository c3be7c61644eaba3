"""Ways to smooth: local means, soft classes, and best paths."""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view


def running_mean(values: np.ndarray, reach: int) -> np.ndarray:
    """The mean of the rows up to `reach` before and after each row."""
    sums = np.cumsum(np.concatenate([np.zeros_like(values[:1]), values]), axis=0, dtype=float)
    rows = np.arange(len(values))
    low, high = np.maximum(rows - reach, 0), np.minimum(rows + reach + 1, len(values))
    return ((sums[high] - sums[low]).T / (high - low)).T


def running_median(values: np.ndarray, reach: int) -> np.ndarray:
    """The median of each value and the `reach` before and after it, mirrored at the ends."""
    around = sliding_window_view(np.pad(values, reach, "reflect"), 2 * reach + 1)
    return np.asarray(np.median(around, axis=1))


def bell(deviations: np.ndarray) -> np.ndarray:
    """A Gaussian with a peak of 1. Its tails level off, since `exp` is slow where it underflows."""
    return np.exp(-0.5 * np.minimum(np.square(deviations, dtype=np.float32), 60))


def soft_classes(place: np.ndarray, count: int) -> np.ndarray:
    """Rows that share a weight of 1 between the two classes nearest each place."""
    return np.maximum(0, 1 - np.abs(np.clip(place, 0, count - 1)[:, None] - np.arange(count)))


def best_path(gains: np.ndarray, costs: np.ndarray) -> np.ndarray:
    """Viterbi's path through steps x states of `gains`; `costs[a, b]` is paid from a to b."""
    total, came_from = gains[0], np.zeros(gains.shape, np.uint8)
    for step in range(1, len(gains)):
        options = total[:, None] - costs
        came_from[step] = options.argmax(axis=0)
        total = options.max(axis=0) + gains[step]
    path = np.full(len(gains), total.argmax())
    for step in range(len(gains) - 1, 0, -1):
        path[step - 1] = came_from[step, path[step]]
    return path
