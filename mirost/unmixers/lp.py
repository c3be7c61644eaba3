"""Exact transport onto a dictionary, as a linear program: the paper's LP-OT and OT_h."""

from __future__ import annotations

import numpy as np

from mirost.core.problem import Problem, check_costs
from mirost.core.stages import Solver
from mirost.errors import MirostError
from mirost.unmixers.shares import solve_in_shares, unit_templates

# Each is some minutes' work for one core.
MAX_UNKNOWNS, MAX_UNKNOWNS_IN_ALL = 1_000_000, 10_000_000
_OVERHEAD = 500  # setting a program up takes as long as solving for this many unknowns
_NEGLIGIBLE = 1e-9  # HiGHS takes smaller coefficients for zero


class Lp:
    """Find the mixture of templates that each spectrum is cheapest to move onto, exactly.

    For each spectrum v, scaled to sum to 1, this minimises sum(T * C) over plans T >= 0 and
    activations h >= 0, where T has the row sums v and the column sums W h. The columns of W are
    the templates, and C is the cost from the axis to itself. That is a linear program in up to
    M x M + K unknowns for each spectrum, so it suits few bins and few spectra; `entropic` takes
    the rest.
    """

    def __call__(self, problem: Problem) -> Solver:
        templates, reached = _support(problem.templates.values)
        samples = 0
        for block in problem.blocks():
            samples += len(block)
            expected = max(samples, block.attributes.get("samples") or 0)
            check_size(len(problem.axis), templates.shape, expected)
        costs = problem.costs(problem.axis)[:, reached]
        return lambda spectra: _unmix(spectra.values, templates, costs)


def lp_ot(spectra: np.ndarray, templates: np.ndarray, costs: np.ndarray) -> np.ndarray:
    """Unmix M x N non-negative spectra, or one of M bins, by exact transport onto templates.

    `templates` is J x K and `costs` M x J, where J is usually M; the stage ``lp`` states the
    objective. Returns K x N activations, whose columns sum to those of the spectra. A problem that
    would take more than some minutes is refused: `entropic_ot` is for those.
    """
    spectra = np.atleast_1d(spectra)
    templates, reached = _support(templates)
    check_size(len(spectra), templates.shape, int(np.prod(spectra.shape[1:])))
    costs = check_costs(costs, (len(spectra), len(reached)), "The cost matrix")
    return _unmix(spectra, templates, costs[:, reached])


def check_size(bins: int, shape: tuple[int, ...], samples: int) -> None:
    """Refuse so many spectra of so many bins, onto templates of that shape, if it is too much."""
    unknowns = bins * shape[0] + shape[1]
    if unknowns > MAX_UNKNOWNS or (unknowns + _OVERHEAD) * samples > MAX_UNKNOWNS_IN_ALL:
        raise MirostError(
            f"Exact transport of {samples:,} x {unknowns:,} unknowns (spectra x {bins} x "
            f"{shape[0]} bins) is over the limit of {MAX_UNKNOWNS:,} for a spectrum or about "
            f"{MAX_UNKNOWNS_IN_ALL:,} in all; use the unmixer 'entropic' (mirost.entropic_ot), or "
            "fewer bins."
        )


def cheapest_mixture(
    spectrum: np.ndarray, templates: np.ndarray, costs: np.ndarray
) -> tuple[np.ndarray, float]:
    """The shares h and their price, which is inf if the costs forbid every plan.

    The spectrum and each template sum to 1.
    """
    from scipy import optimize, sparse

    sources, sinks = np.nonzero(np.isfinite(costs) & (spectrum > 0)[:, None])
    moves, ones = np.arange(len(sources)), np.ones(len(sources))
    leaving = sparse.coo_array((ones, (sources, moves)), shape=(len(spectrum), len(moves)))
    arriving = sparse.coo_array((ones, (sinks, moves)), shape=(len(templates), len(moves)))
    # The solver's tolerances are absolute, so masses and costs are brought to a size that suits.
    prices, mass = costs[sources, sinks], 100.0 * len(spectrum)
    unit = float(np.abs(prices).mean()) / 1e4 if prices.any() else 1.0
    answer = optimize.linprog(
        np.r_[prices / unit, np.zeros(templates.shape[1])],
        A_eq=sparse.block_array([[leaving, None], [arriving, sparse.coo_array(-templates)]]),
        b_eq=np.r_[spectrum * mass, np.zeros(len(templates))],
        method="highs-ds",
        options={"presolve": False},
    )
    if answer.status == 2:
        return np.zeros(templates.shape[1]), np.inf
    if not answer.success:
        raise MirostError(f"HiGHS gave up ({answer.message}); use the unmixer 'entropic'.")
    return answer.x[len(moves) :].clip(0) / mass, answer.fun * unit / mass


def _support(templates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The templates on the bins that any of them reaches, and a mask of those bins."""
    templates = unit_templates(templates)
    templates[templates < _NEGLIGIBLE] = 0
    reached = templates.max(axis=1) > 0
    return unit_templates(templates[reached]), reached


def _unmix(spectra: np.ndarray, templates: np.ndarray, costs: np.ndarray) -> np.ndarray:
    def solve(rows: np.ndarray) -> np.ndarray:
        shares, prices = zip(
            *(cheapest_mixture(row, templates, costs) for row in rows), strict=True
        )
        if np.inf in prices:
            raise MirostError("The cost forbids every way onto the templates; allow more moves.")
        return np.array(shares)

    return solve_in_shares(solve, spectra, (len(costs), templates.shape[1]))
