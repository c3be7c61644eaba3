"""What an unmixer is told before it sees the blocks."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mirost.core.data import Spectra, Templates
from mirost.errors import MirostError, RecipeError

MAX_COST_ENTRIES = 1 << 28


@dataclass(frozen=True, eq=False)
class Problem:
    """The input's ``axis`` and ``unit``, the ``templates``, and the recipe's ``cost``, if any.

    ``blocks()`` reads the input again from its start, for estimates over all of it. ``recipe``
    has each stage's name and options by its kind, as in ``recipe["frontend"]["name"]``.
    """

    axis: np.ndarray
    unit: str
    templates: Templates
    cost: Callable[[np.ndarray, np.ndarray], np.ndarray] | None = None
    blocks: Callable[[], Iterator[Spectra]] = lambda: iter(())
    recipe: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    def costs(self, target: np.ndarray | None = None) -> np.ndarray:
        """The checked cost matrix from the axis to `target`, by default the targets' positions."""
        if self.cost is None:
            raise RecipeError(
                "This unmixer needs a cost; add one, as in 'cost: {name: quadratic}'."
            )
        if target is None:
            target = self.templates.positions
        if target is None:
            raise RecipeError(
                "This unmixer needs a position for each target, and the dictionary gives none; "
                "choose another dictionary or another unmixer."
            )
        name = getattr(self.cost, "__name__", type(self.cost).__name__)
        shape = (len(self.axis), len(target))
        if shape[0] * shape[1] > MAX_COST_ENTRIES:
            raise MirostError(
                f"A cost matrix of {shape[0]} x {shape[1]} is over the limit of "
                f"{MAX_COST_ENTRIES:,} entries; use fewer bins or targets."
            )
        return check_costs(self.cost(self.axis, target), shape, f"The cost '{name}'")


def check_costs(costs: np.ndarray, shape: tuple[int, int], subject: str) -> np.ndarray:
    """Refuse a matrix that transport cannot use. An infinite cost forbids a move."""
    costs = np.asarray(costs, dtype=float)
    if costs.shape != shape:
        raise MirostError(
            f"{subject} has the shape {costs.shape}, but must have a row for each bin and a "
            f"column for each target: {shape}."
        )
    broken = np.isnan(costs) | np.isneginf(costs)
    if broken.any():
        row, column = np.argwhere(broken)[0]
        raise MirostError(
            f"{subject} is {'NaN' if np.isnan(costs[row, column]) else '-inf'} from bin {row} to "
            f"target {column}; it must be a number, or inf to forbid the move."
        )
    return costs
