"""The harmonic cost Ch."""

from __future__ import annotations

from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge

from mirost.core.options import checked_options
from mirost.costs.distance import Scale, squared_distance
from mirost.errors import MirostError


@checked_options
class Harmonic:
    """The squared distance to the target's best multiple q, plus a penalty if q is above 1.

    q runs from 1 to the first multiple at or above the bin.

    Options:
        epsilon: The penalty, in the squared unit of the distances.
        penalty: Charge q times epsilon ("linear"), or epsilon alone ("constant").
        scale: Measure distances in the axis's own unit ("linear"), or in "cents".
    """

    def __init__(
        self,
        *,
        epsilon: Annotated[float, Ge(0)] = 30.0,
        penalty: Literal["linear", "constant"] = "linear",
        scale: Scale = "linear",
    ) -> None:
        self.epsilon, self.penalty, self.scale = epsilon, penalty, scale

    def __call__(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        if (lowest := np.min(target)) <= 0:
            raise MirostError(f"The harmonic cost needs targets above zero, but one is {lowest:g}.")
        source = source[:, None]
        costs = squared_distance(source, target, self.scale)
        highest = np.ceil(source / target)
        # Above q = 1 the cost has one minimum in q, so only the integers around it can win.
        below = np.floor(self._best_multiple(source, target))
        for multiple in (below, below + 1):
            multiple = np.maximum(2, np.minimum(multiple, highest))
            penalty = self.epsilon * (multiple if self.penalty == "linear" else 1)
            candidate = squared_distance(source, multiple * target, self.scale) + penalty
            np.minimum(costs, candidate, out=costs, where=highest >= 2)
        return costs

    def _best_multiple(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        """Where the derivative in a real q is zero."""
        ratio = np.asarray(source / target)
        if self.penalty == "constant":
            return ratio
        if self.scale == "linear":
            return ratio - self.epsilon / (2 * target**2)
        # In cents it solves log q + pull * q = log ratio. Newton's method on log q, from above.
        pull = self.epsilon / (2 * (1200 / np.log(2)) ** 2)
        log = np.log(ratio)
        for _ in range(20):
            log -= (log + pull * np.exp(log) - np.log(ratio)) / (1 + pull * np.exp(log))
        return np.exp(log)
