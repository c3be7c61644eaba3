"""The quadratic cost C2."""

from __future__ import annotations

import numpy as np

from mirost.core.options import checked_options
from mirost.costs.distance import Scale, squared_distance


@checked_options
class Quadratic:
    """The squared distance between a bin and a target.

    Options:
        scale: Measure distances in the axis's own unit ("linear"), or in "cents".
    """

    def __init__(self, *, scale: Scale = "linear") -> None:
        self.scale = scale

    def __call__(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        return squared_distance(source[:, None], target, self.scale)
