"""Transport along a line that may discard mass, as a linear program in the flows."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mirost import MirostError


class Fit(NamedTuple):
    amounts: np.ndarray  # of each component
    baseline: float  # in each bin
    surplus: np.ndarray  # what was discarded of the mixture's mass, in each bin
    lack: np.ndarray  # and of the components'

    @property
    def discarded(self) -> float:
        """All of the mixture's mass that was discarded."""
        return float(self.surplus.sum())


def fit_flow(
    mixture: np.ndarray,
    components: np.ndarray,
    tolls: np.ndarray,
    price: float,
    *,
    surplus_price: float | None = None,
    flat: np.ndarray | float = 1.0,
) -> Fit:
    """Explain N bins by N x K components and a baseline of the shape `flat`, at the least cost.

    Mass pays ``tolls[i]`` to cross between bins i and i + 1, and `price` to be discarded from
    either side, unless the mixture's has a `surplus_price`. On a line, the N - 1 flows between
    neighbours stand for the whole N x N plan.
    """
    from scipy import sparse
    from scipy.optimize import linprog

    bins, count = components.shape
    drop = sparse.eye_array(bins)
    cross = sparse.diags_array([1.0, -1.0], offsets=[0, -1], shape=(bins, bins - 1))
    flat = np.broadcast_to(flat, bins)
    # The solver's tolerances are absolute, so a bin should hold about 1.
    unit = np.abs(mixture).mean()
    model = sparse.csc_array(np.c_[components * bins, flat, -flat])
    prices = np.repeat([surplus_price or price, price], bins)
    solution = linprog(
        np.r_[np.zeros(count + 2), prices, tolls, tolls],
        A_eq=sparse.hstack([model, drop, -drop, cross, -cross], format="csc"),
        b_eq=mixture / unit,
        method="highs-ds",
        options={"presolve": False},
    )
    if not solution.success:
        raise MirostError(f"The transport was not solved ({solution.message}); try wider bins.")
    found = solution.x.clip(0) * unit
    amounts, (up, down), surplus, lack, _ = np.split(found, np.cumsum([count, 2, bins, bins]))
    return Fit(amounts * bins, up - down, surplus, lack)
