"""Probabilistic latent component analysis with fixed templates: the paper's baseline."""

from __future__ import annotations

from typing import Annotated, Any

import numpy as np
from annotated_types import Ge, Le

from mirost.core.data import Spectra
from mirost.core.options import checked_options
from mirost.core.problem import Problem
from mirost.core.stages import Solver
from mirost.errors import MirostError
from mirost.unmixers.kernel import SMALLEST
from mirost.unmixers.shares import solve_in_shares, unit_templates

_LOG_SMALLEST = float(np.log(SMALLEST))


@checked_options
class Plca:
    """Fit each spectrum with a mixture of the templates, bin against bin.

    For each spectrum v, scaled to sum to 1, this minimises KL(v || W h) over h >= 0, where the
    columns of W are the templates, scaled likewise. It needs no cost. The activations h are
    returned at the spectrum's own scale.

    Options:
        noise: Add a flat template, whose mass becomes the layer `noise`.
        iterations: The most updates of a spectrum.
        tolerance: A spectrum is done once an update changes its objective by less than this share.
    """

    def __init__(
        self,
        *,
        noise: bool = False,
        iterations: Annotated[int, Ge(1), Le(1_000_000)] = 1000,
        tolerance: Annotated[float, Ge(0)] = 1e-5,
    ) -> None:
        self.noise, self.iterations, self.tolerance = noise, iterations, tolerance

    def __call__(self, problem: Problem) -> Solver:
        fit = _Fit(problem.templates.values, self)

        def solve(spectra: Spectra) -> np.ndarray | dict[str, np.ndarray]:
            mass = fit(spectra.values)
            return {"values": mass[:-1], "noise": mass[-1]} if self.noise else mass

        return solve


def plca(
    spectra: np.ndarray,
    templates: np.ndarray,
    *,
    noise: bool = False,
    iterations: int = 1000,
    tolerance: float = 1e-5,
) -> np.ndarray:
    """Unmix M x N non-negative spectra, or one of M bins, onto M x K templates by KL divergence.

    Choose it when the templates' peaks lie where the spectra's do; the stage ``plca`` states the
    objective. Returns K x N activations, whose columns sum to those of the spectra less whatever
    went to the flat `noise` template.

    >>> templates = np.array([[0.5, 0], [0.5, 0.5], [0, 0.5]])
    >>> mirost.plca(templates @ [1, 3], templates).round(2).tolist()
    [1.0, 3.0]
    """
    if not (iterations >= 1 and tolerance >= 0):
        raise MirostError("PLCA needs at least one iteration, and a tolerance of 0 or more.")
    mass = _Fit(templates, Plca(noise=noise, iterations=iterations, tolerance=tolerance))(spectra)
    return mass[:-1] if noise else mass


class _Fit:
    """The multiplicative update, with momentum on log h that is dropped whenever it overshoots."""

    def __init__(self, templates: np.ndarray, settings: Plca) -> None:
        templates = unit_templates(templates)
        if settings.noise:
            templates = np.column_stack([templates, np.full(len(templates), 1 / len(templates))])
        # The floor spreads a bin that no template reaches over all of them, so mass is conserved.
        self.templates = np.maximum(templates, SMALLEST).astype(np.float32)
        self.transposed = np.ascontiguousarray(self.templates.T)
        self.settings = settings

    def __call__(self, spectra: np.ndarray) -> np.ndarray:
        return solve_in_shares(self._solve, spectra, self.templates.shape)

    def _solve(self, spectra: np.ndarray) -> np.ndarray:
        spectra = np.maximum(spectra, SMALLEST).astype(np.float32)
        count, targets = len(spectra), self.templates.shape[1]
        best, rows = np.zeros((count, targets)), np.arange(count)
        plain = trial = np.zeros((count, targets), np.float32)  # log h without and with momentum
        lowest, streak = np.full(count, np.inf, np.float32), np.zeros(count, np.float32)
        scratch = np.empty_like(spectra)
        for _ in range(self.settings.iterations + 1):
            shares = np.exp(np.maximum(trial - trial.max(axis=1, keepdims=True), _LOG_SMALLEST))
            shares /= shares.sum(axis=1, keepdims=True)
            objective, updated = self._update(spectra, shares, scratch[: len(rows)])
            better = (gain := lowest - objective) >= 0
            best[rows[better]], lowest = shares[better], np.minimum(lowest, objective)
            # Without momentum the objective can rise by rounding alone, and then it is done too.
            done = np.where(better, gain <= self.settings.tolerance * objective, streak <= 1)
            streak = (streak + 1) * better
            step = (updated - plain) * better[:, None]
            plain = plain + step
            trial = plain + step * ((streak - 1) / (streak + 2))[:, None]
            if done.all():
                break
            if done.any():
                state: tuple[Any, ...] = (rows, spectra, plain, trial, lowest, streak)
                rows, spectra, plain, trial, lowest, streak = (part[~done] for part in state)
        return best * (best > 10 * SMALLEST)

    def _update(
        self, spectra: np.ndarray, shares: np.ndarray, ratios: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The objective at `shares`, and their logarithms after one update."""
        np.divide(spectra, np.matmul(shares, self.transposed, out=ratios), out=ratios)
        updated = np.log(np.maximum(shares * (ratios @ self.templates), SMALLEST))
        return np.vecdot(spectra, np.log(ratios, out=ratios)), updated
