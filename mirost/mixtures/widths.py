"""How wide a spectrum's peaks are."""

from __future__ import annotations

import numpy as np

from mirost.core.resampling import cell_edges
from mirost.mixtures.baseline import find_baseline

_PEAKS = 7
_LOWEST = 0.25  # of the highest peak
_STIFF = 2  # the degree of a baseline that leaves even the widest peak standing


def peak_width(axis: np.ndarray, intensity: np.ndarray) -> float:
    """The median width of the highest few peaks, at half their height."""
    heights = intensity - find_baseline(axis, intensity, _STIFF)
    edges, unseen, widths = cell_edges(axis), heights.copy(), list[float]()
    for _ in range(_PEAKS):
        top = int(np.argmax(unseen))
        if widths and unseen[top] <= _LOWEST * heights.max():
            break
        peak = _above(heights, top, heights[top] / 2)
        widths.append(edges[peak.stop] - edges[peak.start])
        unseen[_above(heights, top, heights[top] / 8)] = 0
    return float(np.median(widths))


def _above(heights: np.ndarray, top: int, level: float) -> slice:
    """The points around `top` that are all above a level."""
    lows = np.flatnonzero(heights < level)
    return slice(lows[lows < top].max(initial=-1) + 1, lows[lows > top].min(initial=len(heights)))
