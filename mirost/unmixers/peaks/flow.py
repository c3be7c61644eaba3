"""Transport along a line that may discard mass, as a linear program."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from mirost.errors import MirostError
from mirost.unmixers.peaks.moves import Moves


class Fit(NamedTuple):
    amounts: np.ndarray  # of each component
    baseline: np.ndarray  # the weight of each of the baseline's columns
    surplus: np.ndarray  # what was discarded of the mixture's mass, in each bin
    lack: np.ndarray  # and of the components'

    @property
    def discarded(self) -> float:
        """All of the mixture's mass that was discarded."""
        return float(self.surplus.sum())


class Prices(NamedTuple):
    """What it costs to discard the mixture's mass, and the components'."""

    surplus: float
    lack: float


def fit_flow(
    mixture: np.ndarray, components: np.ndarray, baselines: np.ndarray, moves: Moves, prices: Prices
) -> Fit:
    """Explain N bins by N x K components and any sum of N x B baselines, at the least cost."""
    from scipy import sparse
    from scipy.optimize import linprog

    bins, count = components.shape
    # The solver's tolerances are absolute, so a bin should hold about 1, and a price be about 1.
    unit = np.abs(mixture).mean() or 1
    model = np.c_[components * bins, baselines * np.sqrt(bins)]
    worthwhile = moves.costs < sum(prices)
    leaving, arriving = (_incidence(ends[worthwhile], bins) for ends in moves[:2])
    model, drop = sparse.csc_array(model), sparse.eye_array(bins)
    costs = [np.zeros(model.shape[1]), np.repeat(prices, bins), moves.costs[worthwhile]]
    if moves.chained:
        # Mass may pass through a bin, so only each bin's balance matters.
        blocks, wanted = [[model, drop, -drop, leaving - arriving]], mixture
    else:
        # All the mixture must leave its bins, and all the model arrive. Noise below zero counts
        # on the other side, and what the model has below zero is discarded.
        blocks = [[None, drop, None, leaving, None], [model, None, -drop, -arriving, drop]]
        wanted = np.r_[mixture.clip(min=0), mixture.clip(max=0)]
        costs.append(np.full(bins, prices.surplus))
    objective = np.concatenate(costs) / prices.lack
    bounds = np.tile([0, np.inf], (len(objective), 1))
    bounds[count : model.shape[1], 0] = -np.inf
    solution = linprog(
        objective,
        A_eq=sparse.block_array(blocks, format="csc"),
        b_eq=wanted / unit,
        bounds=bounds,
        method="highs-ds",
        options={"presolve": False},
    )
    if not solution.success:
        raise MirostError(f"The transport was not solved ({solution.message}); try wider bins.")
    ends = np.cumsum([count, baselines.shape[1], bins, bins])
    amounts, weights, surplus, lack, _ = np.split(solution.x * unit, ends)
    return Fit(amounts.clip(0) * bins, weights * np.sqrt(bins), surplus.clip(0), lack.clip(0))


def _incidence(ends: np.ndarray, bins: int) -> Any:
    """A sparse column for each move, with a 1 in the bin at one of its ends."""
    from scipy import sparse

    return sparse.csc_array((np.ones(len(ends)), (ends, np.arange(len(ends)))), (bins, len(ends)))
