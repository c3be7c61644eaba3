"""The components' spectra, each on its own axis and without its baseline."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mirost.core.problem import Problem
from mirost.core.resampling import areas, cell_edges
from mirost.mixtures.baseline import find_baseline


class Component(NamedTuple):
    axis: np.ndarray
    intensity: np.ndarray

    def area(self, low: float, high: float) -> float:
        """Between two places."""
        return float(areas(*self, np.array([low, high]))[0])

    def without_baseline(self, degree: int) -> Component:
        """Less a baseline of up to that degree."""
        return Component(self.axis, self.intensity - find_baseline(*self, degree))

    def without(self, ranges: np.ndarray) -> Component:
        """With nothing left in the ranges, which are rows of from and to."""
        return Component(self.axis, self.intensity * outside(cell_edges(self.axis), ranges))


def measured_components(problem: Problem) -> list[Component]:
    """As they were measured if the dictionary says so, and otherwise as its templates."""
    templates = problem.templates
    resampled = [(problem.axis, column) for column in templates.values.T]
    return [Component(*one) for one in templates.attributes.get("measured", resampled)]


def outside(edges: np.ndarray, ranges: np.ndarray) -> np.ndarray:
    """Whether each stretch between neighbouring edges touches none of the ranges."""
    low, high = ranges.T[..., None]
    return ~((edges[1:] > low) & (edges[:-1] < high)).any(axis=0)
