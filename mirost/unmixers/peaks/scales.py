"""How finely to look and how far to move, from the width of the library's peaks."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mirost.core.sticks import stick_width
from mirost.mixtures.baseline import HIGHEST_DEGREE
from mirost.mixtures.widths import peak_width
from mirost.unmixers.peaks.library import Component

_WIDTHS_IN_A_BEND = 10  # a baseline that bent sooner could stand for a peak


class Scales(NamedTuple):
    """The unmixer's options of these names, and the `slip` that costs as much as discarding.

    All but the baseline's degree are in the axis's unit.
    """

    resolution: float
    reach: float
    search: float
    baseline: int
    slip: float


def natural_scales(axis: np.ndarray, library: Sequence[Component], sticks: bool) -> Scales:
    """Those that suit a mixture on this axis, which may be one of drawn sticks."""
    if sticks:
        # Close sticks are eight widths apart, and must not be taken for one another.
        width = stick_width(axis)
        return Scales(width / 2, reach=2 * width, search=3 * width, baseline=0, slip=1.5 * width)
    span = float(np.ptp(axis))
    width = float(np.median([peak_width(*one) for one in library]))
    # Very sharp peaks wander by many times their width.
    width = max(width, min(span / 300, 4 * width))
    resolution = min(width / 6, span / 400)
    return Scales(
        resolution,
        reach=min(1.5 * width, span / 50),
        search=min(20 * width, span / 10),
        baseline=min(int(span / width / _WIDTHS_IN_A_BEND), HIGHEST_DEGREE),
        slip=6 * resolution,
    )
