"""Distances along the axis, as it is or in cents."""

from __future__ import annotations

from typing import Literal

import numpy as np

from mirost.errors import MirostError

Scale = Literal["linear", "cents"]


class Distance:
    """The distance between a bin and a target, in the axis's own unit."""

    def __call__(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        return np.abs(np.subtract(source[:, None], target, dtype=float))


def squared_distance(source: np.ndarray, target: np.ndarray, scale: Scale) -> np.ndarray:
    """Between positions that broadcast against each other."""
    if scale == "linear":
        return np.square(np.subtract(source, target, dtype=float))
    if (lowest := min(np.min(source), np.min(target))) <= 0:
        raise MirostError(f"A cost in cents needs positions above zero, but one is {lowest:g}.")
    return np.square(1200 * np.log2(source / target))
