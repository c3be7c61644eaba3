"""Transport along a line that may discard mass, as a linear program in the flows."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mirost import MirostError


class Fit(NamedTuple):
    amounts: np.ndarray  # of each component
    baseline: float  # in each bin
    discarded: float  # of the mixture's mass


def fit_flow(mixture: np.ndarray, components: np.ndarray, tolls: np.ndarray, price: float) -> Fit:
    """Explain N bins by N x K components and a flat baseline, at the least cost.

    Mass pays ``tolls[i]`` to cross between bins i and i + 1, and `price` to be discarded from
    either side. On a line, the N - 1 flows between neighbours stand for the whole N x N plan.
    """
    from scipy import sparse
    from scipy.optimize import linprog

    bins, count = components.shape
    drop = sparse.eye_array(bins)
    cross = sparse.diags_array([1.0, -1.0], offsets=[0, -1], shape=(bins, bins - 1))
    flat = np.ones((bins, 1))
    # The solver's tolerances are absolute, so a bin should hold about 1.
    unit = np.abs(mixture).mean()
    model = sparse.csc_array(np.hstack([components * bins, flat, -flat]))
    solution = linprog(
        np.r_[np.zeros(count + 2), np.full(2 * bins, price), tolls, tolls],
        A_eq=sparse.hstack([model, drop, -drop, cross, -cross], format="csc"),
        b_eq=mixture / unit,
        method="highs-ds",
        options={"presolve": False},
    )
    if not solution.success:
        raise MirostError(f"The transport was not solved ({solution.message}); try wider bins.")
    found = solution.x.clip(0) * unit
    amounts, (up, down), discarded, _ = np.split(found, [count, count + 2, count + 2 + bins])
    return Fit(amounts * bins, up - down, discarded.sum())
