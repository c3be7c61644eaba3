"""What the recipe's cost charges for moves between nearby bins."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mirost.core.problem import Problem
from mirost.errors import RecipeError

_FURTHEST = 40  # bins, for a cost that does not add up
_ROWS = 256  # of the cost's matrix, which is asked for in pieces to spare the whole


class Moves(NamedTuple):
    """Each move's bin of departure and of arrival, and its cost.

    They are `chained` if the cost adds up along the axis. Steps to a neighbour then stand for all.
    """

    sources: np.ndarray
    targets: np.ndarray
    costs: np.ndarray
    chained: bool


def nearby_moves(problem: Problem, centres: np.ndarray) -> Moves:
    """The moves between bins at these places."""
    pieces = []
    for start in range(0, len(centres), _ROWS):
        rows = np.arange(start, min(start + _ROWS, len(centres)))
        columns = np.arange(max(start - _FURTHEST, 0), min(rows[-1] + _FURTHEST + 1, len(centres)))
        matrix = replace(problem, axis=centres[rows]).costs(centres[columns])
        row, column = np.nonzero(np.abs(rows[:, None] - columns) <= _FURTHEST)
        pieces.append((rows[row], columns[column], matrix[row, column]))
    sources, targets, costs = map(np.concatenate, zip(*pieces, strict=True))
    steps = targets - sources
    if costs.min() < 0 or costs[steps == 0].max() > 1e-6 * np.median(costs):
        raise _unsolvable("is 0 for staying in place, and never negative")
    if np.isfinite(costs).all():
        up, down = (np.r_[0, np.cumsum(costs[steps == step])] for step in (1, -1))
        summed = np.where(steps > 0, up[targets] - up[sources], down[sources] - down[targets])
        if np.allclose(summed, costs, rtol=1e-4, atol=0):
            single = np.abs(steps) == 1
            return Moves(sources[single], targets[single], costs[single], chained=True)
    return Moves(sources, targets, costs, chained=False)


def usual_cost(problem: Problem, distance: float) -> float:
    """What the dearest allowed move of up to that distance costs, at a usual place on the axis."""
    costs = []
    for place in np.linspace(problem.axis[0], problem.axis[-1], 11)[1:-1]:
        targets = (place + distance * np.linspace(-1, 1, 21)).clip(*problem.axis[[0, -1]])
        row = replace(problem, axis=np.array([place])).costs(targets)
        costs.append(row[np.isfinite(row)].max(initial=0))
    if not (usual := float(np.median(costs))) > 0:
        raise _unsolvable(f"charges something finite for a move of {distance:.3g}")
    return usual


def _unsolvable(need: str) -> RecipeError:
    return RecipeError(
        f"Transport that may discard needs a cost that {need}; for this one, use the unmixer "
        "'entropic'."
    )
