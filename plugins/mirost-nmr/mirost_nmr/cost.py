"""The price of moving a peak."""

from __future__ import annotations

import numpy as np


class Ppm:
    """The distance between two chemical shifts, in ppm."""

    def __call__(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        return np.abs(source[:, None] - target)
