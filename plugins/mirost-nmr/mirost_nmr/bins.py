"""Even bins along the mixture's axis, and the library on them."""

from __future__ import annotations

import warnings
from dataclasses import replace

import numpy as np

from mirost import MirostWarning, Problem, RecipeError
from mirost_nmr.areas import areas, cell_edges

MAX_BINS = 8000


class Bins:
    """The bins' ``edges``, ``centres`` and ``width``, which are ``used``, and their ``tolls``."""

    def __init__(self, problem: Problem, resolution: float, exclude: np.ndarray) -> None:
        self.problem, self.exclude, axis = problem, exclude, problem.axis
        count = int(np.clip(np.ptp(axis) / resolution, 2, MAX_BINS))
        self.edges = np.linspace(axis[0], axis[-1], count + 1)
        self.centres, self.width = (self.edges[1:] + self.edges[:-1]) / 2, np.ptp(axis) / count
        self.used = self._outside(self.edges)
        self.tolls = _tolls(problem, self.centres)
        if self.used.sum() < 2:
            raise RecipeError(
                f"unmixer.exclude leaves nothing of the mixture, from {axis[0]:g} to {axis[-1]:g} "
                "ppm; give the ranges to leave out, not those to keep."
            )

    def components(self, shifts: np.ndarray | float, overall: float) -> np.ndarray:
        """N x K areas, after each component was moved by its shift in ppm.

        The excluded ranges are cut out of the library where its `overall` shift puts them.
        """
        return self._areas(shifts, overall, self.edges) * self.used[:, None]

    def sizes(self, overall: float) -> np.ndarray:
        """The area of each component that its protons stand for: all but what is excluded."""
        templates = self.problem.templates
        sizes = self._areas(0, overall, self.edges).sum(axis=0)
        kept = sizes / (np.diff(cell_edges(self.problem.axis)) @ templates.values)
        for name, share in zip(templates.names, kept, strict=True):
            if share < 0.01:
                raise RecipeError(
                    f"unmixer.exclude leaves no peak of '{name}'; narrow the ranges, or take it "
                    "out of the library."
                )
            if share < 0.95 and templates.attributes.get("protons") is not None:
                message = (
                    f"unmixer.exclude leaves out {1 - share:.0%} of the area of '{name}'; count "
                    "only the protons that are left."
                )
                warnings.warn(message, MirostWarning, stacklevel=2)
        return sizes

    def curve(self, shifts: np.ndarray, overall: float, amounts: np.ndarray) -> np.ndarray:
        """The sum of the moved components on the mixture's own points, and NaN where excluded."""
        cells = cell_edges(self.problem.axis)
        curve = self._areas(shifts, overall, cells) @ amounts / np.diff(cells)
        return np.where(self._outside(cells), curve, np.nan)

    def _areas(self, shifts: np.ndarray | float, overall: float, edges: np.ndarray) -> np.ndarray:
        kept = self._outside(cell_edges(self.problem.axis) + overall)
        templates = self.problem.templates.values.T * kept
        pairs = zip(templates, np.broadcast_to(shifts, len(templates)), strict=True)
        return np.column_stack([areas(self.problem.axis + by, one, edges) for one, by in pairs])

    def _outside(self, edges: np.ndarray) -> np.ndarray:
        low, high = self.exclude.T[..., None]
        return ~((edges[1:] > low) & (edges[:-1] < high)).any(axis=0)


def _tolls(problem: Problem, centres: np.ndarray) -> np.ndarray:
    """The cost between neighbouring bins, asked for in pieces to spare the whole matrix."""

    def costs(source: np.ndarray, target: np.ndarray) -> np.ndarray:
        return replace(problem, axis=source).costs(target)

    pieces = (np.array_split(ends, len(centres) // 256 + 1) for ends in (centres[:-1], centres[1:]))
    tolls = np.concatenate([costs(*pair).diagonal() for pair in zip(*pieces, strict=True)])
    if not np.isclose(tolls.sum(), costs(centres[:1], centres[-1:]).item()):
        raise RecipeError(
            "The unmixer 'discard' needs a cost that adds up along the axis; use the cost 'ppm'."
        )
    return tolls
