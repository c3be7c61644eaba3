"""Exact least squares for M x N pixels and M x K templates."""

from __future__ import annotations

import numpy as np

_STEPS = 30  # for each template; SciPy's 3 can be too few for a library of near twins


def nonnegative(templates: np.ndarray, pixels: np.ndarray) -> np.ndarray:
    """The K x N amounts of 0 or more that fit best."""
    from scipy.optimize import nnls

    small, targets = _reduce(templates, pixels)
    steps = _STEPS * small.shape[1]
    return np.array([nnls(small, target, maxiter=steps)[0] for target in targets]).T


def on_simplex(templates: np.ndarray, pixels: np.ndarray) -> np.ndarray:
    """The K x N amounts of 0 or more, summing to 1, that fit best."""
    from scipy.optimize import nnls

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
