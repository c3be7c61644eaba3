"""Non-negative least squares: the baseline for mixtures."""

from __future__ import annotations

from typing import Annotated

import numpy as np
from annotated_types import Ge, Le

from mirost.core.data import Spectra
from mirost.core.options import checked_options
from mirost.core.problem import Problem
from mirost.core.stages import Solver


@checked_options
class LeastSquares:
    """Fit each spectrum with a sum of the templates, point against point, with nothing moved.

    For each spectrum v this minimises |v - W h - b| over h >= 0, where the columns of W are the
    templates and b is a baseline. It needs no cost. The layer `scale` is h, and the activations
    are the masses that it gives the templates.

    Options:
        baseline: The degree of a polynomial that is fitted too; 0 is flat. By default, none.
    """

    def __init__(self, *, baseline: Annotated[int, Ge(0), Le(20)] | None = None) -> None:
        self.baseline = baseline

    def __call__(self, problem: Problem) -> Solver:
        from scipy.optimize import nnls

        templates = problem.templates.values.astype(float)
        baselines = np.zeros((len(templates), 0))
        if self.baseline is not None:
            places = np.interp(problem.axis, problem.axis[[0, -1]], (-1, 1))
            baselines = np.linalg.qr(np.polynomial.legendre.legvander(places, self.baseline))[0]
        # The templates lose what a baseline can explain. QR then leaves a small square problem.
        norms = np.linalg.norm(templates, axis=0).clip(1e-300)
        directions, square = np.linalg.qr(
            (templates - baselines @ (baselines.T @ templates)) / norms
        )

        def solve(spectra: Spectra) -> dict[str, np.ndarray]:
            goals = (directions.T @ spectra.values).T
            scales = np.array([nnls(square, goal)[0] / norms for goal in goals]).T
            return {"values": scales * templates.sum(axis=0)[:, None], "scale": scales}

        return solve
