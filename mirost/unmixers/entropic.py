"""Entropic transport onto a full dictionary: the smooth and fast relative of LP-OT."""

from __future__ import annotations

import warnings
from typing import Annotated

import numpy as np
from annotated_types import Ge, Gt, Le

from mirost.core.options import checked_options
from mirost.core.problem import Problem, check_costs
from mirost.core.stages import Solver
from mirost.errors import MirostError, MirostWarning
from mirost.unmixers.shares import solve_in_shares, unit_templates

MAX_BINS = 8192

# With these floors every product is a normal float64, so no spectrum needs the log domain.
_DEAREST = 250  # entropies
_FAINTEST = 1e-30
_REFITS = 4  # steps on h in a round; each is far cheaper than the round's products with the kernel


@checked_options
class Entropic:
    """Find the mixture of templates that each spectrum is cheapest to move onto, smoothly.

    For each spectrum v, scaled to sum to 1, this minimises

        sum(T * C) + entropy * sum(T * log T)

    over plans T >= 0 and activations h >= 0, where T has the row sums v and the column sums W h.
    The columns of W are the templates, and C is the cost from the axis to itself. As entropy
    falls, it nears `lp` and takes more iterations. A move is charged at most 250 times the entropy
    more than its bin's cheapest, with a warning if that matters.

    Options:
        entropy: Blurs moves whose costs differ by about this much. By default, 1% of the mean cost.
        iterations: The most rounds for a spectrum.
        tolerance: A spectrum is done once it misses the conditions of the optimum by this little.
    """

    def __init__(
        self,
        *,
        entropy: Annotated[float, Gt(0)] | None = None,
        iterations: Annotated[int, Ge(1), Le(1_000_000)] = 2000,
        tolerance: Annotated[float, Ge(0)] = 1e-3,
    ) -> None:
        self.entropy, self.iterations, self.tolerance = entropy, iterations, tolerance

    def __call__(self, problem: Problem) -> Solver:
        if len(problem.axis) > MAX_BINS:
            raise MirostError(
                f"Entropic transport on {len(problem.axis):,} bins is over the limit of "
                f"{MAX_BINS:,}; use fewer bins, or the unmixer 'plca'."
            )
        scaling = _Scaling(
            unit_templates(problem.templates.values), problem.costs(problem.axis), self
        )
        return lambda spectra: scaling(spectra.values)


def entropic_ot(
    spectra: np.ndarray,
    templates: np.ndarray,
    costs: np.ndarray,
    *,
    entropy: float | None = None,
    iterations: int = 2000,
    tolerance: float = 1e-3,
) -> np.ndarray:
    """Unmix M x N non-negative spectra, or one of M bins, by entropic transport onto templates.

    `templates` is J x K and `costs` M x J, where J is usually M; the stage ``entropic`` states the
    objective. Choose it over `lp_ot` for more than a few spectra. Returns K x N activations, whose
    columns sum to those of the spectra.
    """
    if not ((entropy is None or 0 < entropy < np.inf) and iterations >= 1 and tolerance >= 0):
        raise MirostError(
            "Entropic transport needs an entropy above 0, at least one iteration, and a tolerance "
            "of 0 or more."
        )
    spectra, templates = np.atleast_1d(spectra), unit_templates(templates)
    costs = check_costs(costs, (len(spectra), len(templates)), "The cost matrix")
    settings = Entropic(entropy=entropy, iterations=iterations, tolerance=tolerance)
    return _Scaling(templates, costs, settings)(spectra)


class _Scaling:
    """Sinkhorn's scaling of the plan a * kernel * b, which refits the column sums W h each round.

    All spectra share the kernel, so a round is two matrix products for all of them.
    """

    def __init__(self, templates: np.ndarray, costs: np.ndarray, settings: Entropic) -> None:
        reached = templates.max(axis=1) > _FAINTEST
        self.templates, costs = np.maximum(templates[reached], _FAINTEST), costs[:, reached]
        cheapest = costs.min(axis=1, keepdims=True)
        if np.isinf(cheapest).any():
            raise MirostError(
                f"The cost forbids bin {np.argmax(cheapest)} every move onto the templates; "
                "allow one."
            )
        costs -= cheapest
        entropy = settings.entropy or costs[np.isfinite(costs)].mean() / 100 or 1.0
        self.capped = costs > _DEAREST * entropy
        self.kernel = np.exp(np.minimum(costs, _DEAREST * entropy) / -entropy)
        self.settings = settings

    def __call__(self, spectra: np.ndarray) -> np.ndarray:
        return solve_in_shares(self._solve, spectra, (len(self.kernel), self.templates.shape[1]))

    def _solve(self, spectra: np.ndarray) -> np.ndarray:
        spectra = np.maximum(spectra, _FAINTEST)
        count, (bins, targets) = len(spectra), self.templates.shape
        result, scalings = np.empty((count, targets)), np.empty((count, bins))
        rows, active = np.arange(count), spectra
        shares, b = np.full((count, targets), 1 / targets), np.ones((count, bins))
        for _ in range(self.settings.iterations):
            offered = (active / (b @ self.kernel.T)) @ self.kernel
            arrived = b * offered
            shares, slack = self._refit(shares, np.log(offered))
            wanted = shares @ self.templates.T
            b = wanted / offered
            b = np.maximum(b / b.max(axis=1, keepdims=True), _FAINTEST**2 * np.exp(-_DEAREST))
            missed = np.abs(wanted - arrived).sum(axis=1) + slack
            if (done := missed <= self.settings.tolerance).any():
                result[rows[done]], scalings[rows[done]] = shares[done], b[done]
                rows, active, shares, b = (part[~done] for part in (rows, active, shares, b))
                if not len(rows):
                    break
        result[rows], scalings[rows] = shares, b
        self._warn(spectra, scalings, converged=not len(rows))
        return result

    def _refit(self, shares: np.ndarray, offered: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Lower KL(W h || exp(offered)) by mirror descent with momentum; give the slope left."""
        pull, step = offered @ self.templates, np.zeros_like(shares)
        for refit in range(_REFITS):
            slope = np.log(shares @ self.templates.T) @ self.templates - pull
            slope -= np.vecdot(slope, shares)[:, None]
            step = step * (refit / (refit + 3)) - slope
            shares = shares * np.exp(step - step.max(axis=1, keepdims=True))
            shares = np.maximum(shares / shares.sum(axis=1, keepdims=True), _FAINTEST)
        # A target that has all but vanished may still be on its way back.
        return shares, np.vecdot(np.abs(slope), shares) + (-slope).max(axis=1).clip(0)

    def _warn(self, spectra: np.ndarray, b: np.ndarray, *, converged: bool) -> None:
        if not converged:
            warnings.warn(
                f"Entropic transport has not converged in {self.settings.iterations} iterations; "
                "raise 'iterations', 'tolerance' or 'entropy'.",
                MirostWarning,
                stacklevel=2,
            )
        if self.capped.any():
            through_cap = (b @ self.capped.T) * np.exp(-_DEAREST) / (b @ self.kernel.T)
            if np.vecdot(spectra, through_cap).max() > 0.01:
                warnings.warn(
                    f"Entropic transport needed moves that cost over {_DEAREST} times the entropy, "
                    "and charged only that; raise 'entropy'.",
                    MirostWarning,
                    stacklevel=2,
                )
