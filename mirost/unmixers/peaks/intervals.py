"""How far the amounts can be trusted."""

from __future__ import annotations

import numpy as np

from mirost.unmixers.peaks.blurring import blur
from mirost.unmixers.peaks.explain import SPREAD
from mirost.unmixers.peaks.flow import Fit

_Z = 1.96  # standard deviations that hold 95%


def covariance(
    mixture: np.ndarray, components: np.ndarray, fit: Fit, response: float
) -> np.ndarray:
    """Of the K amounts: from the misfit, and from a relative error `response` in each one's signal.

    The misfit under a component's peaks is taken as the size of the error there, as in the
    sandwich estimate of a regression. So noise, impurities and look-alike components all count.
    """
    design = blur(components, SPREAD)
    misfit = blur(mixture - components @ fit.amounts, SPREAD)
    # A lone peak is always fitted exactly, but is no surer than the baseline around it.
    variances = misfit**2 + (1.48 * np.median(np.abs(misfit))) ** 2
    design -= design.mean(axis=0)
    gram = design.T @ design
    weights = np.linalg.solve(gram + np.eye(len(gram)) * (1e-12 * gram.max() + 1e-300), design.T)
    together = 2 * np.sqrt(np.pi) * SPREAD  # so many blurred bins make one independent error
    spread = together * (weights * variances) @ weights.T
    # Nothing tells how two equal spectra share their amount, and no misfit shows it.
    strengths, directions = np.linalg.eigh(gram)
    blind = directions[:, strengths < 1e-6 * strengths.max()]
    spread += (blind * (fit.amounts @ np.abs(blind)) ** 2) @ blind.T
    return spread + np.diag((response * fit.amounts) ** 2)


def shares(
    amounts: np.ndarray, spread: np.ndarray, weights: np.ndarray | float = 1.0, rest: float = 0.0
) -> tuple[np.ndarray, np.ndarray]:
    """Each weighted amount's share of all of them and the `rest`, and its 95% interval as 2 x K."""
    parts = amounts * weights
    if not (whole := parts.sum() + rest) > 0:
        return parts, np.array([parts, parts + 1])
    found = parts / whole
    slopes = (np.eye(len(parts)) - found[:, None]) * weights / whole
    margin = _Z * np.sqrt(np.einsum("ij,jk,ik->i", slopes, spread, slopes).clip(0))
    return found, np.array([found - margin, found + margin]).clip(0, 1)
