"""What a spectrum would be without its peaks."""

from __future__ import annotations

import numpy as np

from mirost.core.resampling import areas

HIGHEST_DEGREE = 8

_STRETCHES = 200  # the baseline is sought among so many means, in which noise has cancelled
_LEVEL = 0.002  # of the highest stretch: a quarter that lies this close is a flat baseline
_BELOW = 0.15  # the share of the stretches that lie under a curved one
_ROUNDS = 40


def find_baseline(axis: np.ndarray, intensity: np.ndarray, degree: int = 0) -> np.ndarray:
    """The baseline under a spectrum's peaks, at each point of its ascending axis.

    It is the level around which a quarter of the spectrum lies most closely. If the spectrum has no
    such flat part, it is a polynomial of that `degree` along the feet of the peaks.

    >>> axis = np.linspace(-50, 50, 1000)
    >>> float(mirost.find_baseline(axis, 3 + np.exp(-(axis**2)))[500].round(6))
    3.0
    """
    edges = np.linspace(axis[0], axis[-1], _STRETCHES + 1)
    means = areas(axis, intensity, edges) / np.diff(edges)
    levels, count = np.sort(means), _STRETCHES // 4
    spreads = levels[count:] - levels[:-count]
    start = np.argmin(spreads)
    noise = _noise(means)
    if not degree or spreads[start] <= max(_LEVEL * np.ptp(levels), noise):
        return np.full(len(axis), np.median(levels[start : start + count]))
    centres = (edges[1:] + edges[:-1]) / 2
    curve = _along_the_feet(centres, means, degree)
    # That curve runs under the noise, and the baseline through it.
    for _ in range(3):
        bare = means - curve(centres) <= 2.5 * noise
        curve += np.median((means - curve(centres))[bare])
    return curve(axis)


def _noise(means: np.ndarray) -> float:
    """Their standard deviation where there are no peaks, from the smallest fifth of their bends."""
    return float(np.quantile(np.abs(np.diff(means, 2)), 0.2) / 0.62)


def _along_the_feet(places: np.ndarray, means: np.ndarray, degree: int) -> np.polynomial.Legendre:
    """A regression onto a low quantile, by least squares that are weighted again and again."""
    terms = np.polynomial.legendre.legvander(np.linspace(-1, 1, len(means)), degree)
    weights, tiny = np.ones(len(means)), 1e-5 * np.ptp(means)
    for _ in range(_ROUNDS):
        weighted = terms.T * weights
        coefficients = np.linalg.solve(weighted @ terms, weighted @ means)
        above = means - terms @ coefficients
        weights = np.where(above > 0, _BELOW, 1 - _BELOW) / np.maximum(np.abs(above), tiny)
    return np.polynomial.Legendre(coefficients, domain=places[[0, -1]])
