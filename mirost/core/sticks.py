"""Lists of peaks, such as centroided mass spectra, drawn as spectra that any stage can take."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mirost.core.resampling import cell_edges

_STEPS_IN_A_GAP = 16
_STEPS_IN_A_STICK = 2
_MOST_POINTS = 32_000
_MARGIN = 0.25  # of the span: a component's sticks there show that a mixture lacks it


class Sticks(NamedTuple):
    """Peaks at ascending `positions`, whose areas are their `heights`."""

    positions: np.ndarray
    heights: np.ndarray

    def drawn(self, axis: np.ndarray, width: float) -> np.ndarray:
        """As a spectrum of triangles that are `width` wide at half their height."""
        edges = cell_edges(axis)
        masses = np.zeros(len(axis))
        starts = np.searchsorted(edges, self.positions - width).clip(1) - 1
        ends = np.searchsorted(edges, self.positions + width) + 1
        for position, height, start, end in zip(*self, starts, ends, strict=True):
            offsets = ((edges[start:end] - position) / width).clip(-1, 1)
            passed = offsets - offsets * np.abs(offsets) / 2  # the triangle's integral
            masses[start : start + len(passed) - 1] += height * np.diff(passed)
        return masses / np.diff(edges)


def axis_for(lists: Sequence[Sticks]) -> np.ndarray:
    """An even axis around all the sticks, on which close neighbours stay apart."""
    low, high = min(one.positions[0] for one in lists), max(one.positions[-1] for one in lists)
    gaps = np.concatenate([np.diff(one.positions) for one in lists])
    # A few sticks far apart do not show how close those of the library may be.
    gap = min(np.quantile(gaps, 0.25) if len(gaps) else np.inf, max(abs(low), abs(high), 1) / 100)
    margin = max(_MARGIN * (high - low), 8 * gap)
    start, end = max(low - margin, low / 2) if low > 0 else low - margin, high + margin
    count = min(round((end - start) / gap * _STEPS_IN_A_GAP), _MOST_POINTS)
    return np.linspace(start, end, count + 1)


def stick_width(axis: np.ndarray) -> float:
    """How wide sticks are drawn on an axis that was made for them."""
    return float(_STEPS_IN_A_STICK * (axis[1] - axis[0]))


def drawn(lists: Sequence[Sticks], axis: np.ndarray) -> np.ndarray:
    """A column for each list, on an axis that was made for them."""
    return np.column_stack([one.drawn(axis, stick_width(axis)) for one in lists])


def look_like_sticks(positions: np.ndarray, heights: np.ndarray, *, masses: bool) -> bool:
    """Whether points are single peaks, and no curve. The ascending positions may be `masses`."""
    steps = np.diff(positions)
    if heights.min() < 0:
        return False
    if len(positions) < 16 or (masses and np.median(steps) > 0.4):
        return True
    if np.abs(np.diff(heights)).sum() < 0.2 * (heights - heights.min()).sum():
        return False  # the points of a curve are like their neighbours, however they are spaced
    # Rounding makes a step at most twice as long as the one before.
    jumps = np.flatnonzero(np.abs(np.diff(np.log(steps))) > np.log(2.5)) + 1
    # A curve that was saved without its zeros has gaps too, but falls to nothing before each.
    falls_before_gaps = heights[jumps].max(initial=0) < 0.02 * heights.max()
    return len(jumps) > 0.05 * len(steps) and not falls_before_gaps
