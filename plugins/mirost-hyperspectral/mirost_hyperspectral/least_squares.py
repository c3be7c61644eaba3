"""Exact least squares for M x N pixels and M x K templates."""

from __future__ import annotations

import numpy as np

from mirost_hyperspectral.candidates import by_candidates

LARGE = 200  # templates; from here on, a pixel is fitted on a few candidates at a time

_STEPS = 30  # for each template; SciPy's 3 can be too few for a library of near twins
_HEAVY = 100  # the weight of the row that holds the sum to 1


def nonnegative(templates: np.ndarray, pixels: np.ndarray) -> np.ndarray:
    """The K x N amounts of 0 or more that fit best."""
    from scipy.optimize import nnls

    if templates.shape[1] >= LARGE:
        return by_candidates(templates, pixels)
    small, targets = _reduce(templates, pixels)
    steps = _STEPS * small.shape[1]
    return np.array([nnls(small, target, maxiter=steps)[0] for target in targets]).T


def on_simplex(templates: np.ndarray, pixels: np.ndarray) -> np.ndarray:
    """The K x N amounts of 0 or more, summing to 1, that fit best."""
    from scipy.optimize import nnls

    if templates.shape[1] >= LARGE:
        weight = _HEAVY * np.abs(templates).max()
        pair = (np.r_[one, np.full((1, one.shape[1]), weight)] for one in (templates, pixels))
        amounts = by_candidates(*pair)
        return amounts / amounts.sum(axis=0)
    small, targets = _reduce(templates, pixels)
    # On the simplex the misfit is (W - v) a. That scales with a, so a row that merely pulls the sum
    # towards 1 changes the solution's length and not its direction.
    system = np.ones((len(small) + 1, small.shape[1]))
    wanted = np.r_[np.zeros(len(small)), 1]
    amounts = np.empty((len(targets), small.shape[1]))
    for row, target in zip(amounts, targets, strict=True):
        system[:-1] = small - target[:, None]
        row[:] = nnls(system, wanted, maxiter=_STEPS * len(row))[0]
    return amounts.T / amounts.sum(axis=1)


def _reduce(templates: np.ndarray, pixels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The same problem in at most K rows and in numbers near 1, with a row for each pixel."""
    size = np.abs(templates).max() or 1
    basis, small = np.linalg.qr(templates / size)
    return np.ascontiguousarray(small), pixels.T @ (basis / size)
