"""Optimal spectral transport onto Diracs: OST, OST_e, OST_g and OST_e+g."""

from __future__ import annotations

from typing import Annotated

import numpy as np
from annotated_types import Ge, Le

from mirost.core.data import Spectra
from mirost.core.options import checked_options
from mirost.core.problem import Problem, check_costs
from mirost.core.stages import Solver
from mirost.errors import MirostError
from mirost.unmixers.group import GroupRounds
from mirost.unmixers.kernel import gibbs_kernel

NonNegative = Annotated[float, Ge(0)]

_LONG_ROW = 1000  # samples, from which adding up rows beats a matrix product
_MANY = 4096  # samples, from which a sparse product is worth its import
_CHUNK = 200_000  # values in one sparse product, whose matrix then stays in the CPU's cache


@checked_options
class Ost:
    """Carry each bin's mass to the targets that are cheapest for it.

    For each spectrum v, scaled to sum to 1, this minimises over plans T >= 0 with row sums v

        sum(T * C) + entropy * sum(T * log T) + group * sum(sqrt(h))

    where C is the cost and h, the column sums of T, are the activations. They are returned at
    the spectrum's own scale.

    Options:
        entropy: Shares a bin among targets whose costs differ by about this much. 0 is plain OST.
        group: Favours few active targets, in the cost's unit. 0 turns it off.
        noise: The constant cost of one more target, whose mass becomes the layer `noise`.
        rounds: How many times the plan is solved when `group` is on.
    """

    def __init__(
        self,
        *,
        entropy: NonNegative = 0.0,
        group: NonNegative = 0.0,
        noise: float | None = None,
        rounds: Annotated[int, Ge(1), Le(1000)] = 10,
    ) -> None:
        self.entropy, self.group, self.noise, self.rounds = entropy, group, noise, rounds

    def __call__(self, problem: Problem) -> Solver:
        transport = _Transport(problem.costs(), self)

        def solve(spectra: Spectra) -> np.ndarray | dict[str, np.ndarray]:
            mass = transport(spectra.values)
            return mass if self.noise is None else {"values": mass[:-1], "noise": mass[-1]}

        return solve

    def plan(self, problem: Problem, spectra: np.ndarray, activations: np.ndarray) -> np.ndarray:
        """The M x K mass that each bin gave to each target, summed over the samples."""
        costs = problem.costs()
        if self.group and spectra.any():
            shares = activations.sum(axis=1) / spectra.sum()
            with np.errstate(divide="ignore"):
                costs = costs + self.group / 2 / np.sqrt(shares)
        noise = np.inf if self.noise is None else self.noise
        costs = np.column_stack([costs, np.full(len(costs), noise)])
        costs -= costs.min(axis=1, keepdims=True)
        if self.entropy:
            kernel = gibbs_kernel(costs, self.entropy)
        else:
            kernel = np.eye(costs.shape[1])[costs.argmin(axis=1)]
        shares = kernel / kernel.sum(axis=1, keepdims=True)
        return spectra.sum(axis=1)[:, None] * shares[:, :-1]


def ost(
    spectra: np.ndarray,
    costs: np.ndarray,
    *,
    entropy: float = 0.0,
    group: float = 0.0,
    noise: float | None = None,
    rounds: int = 10,
) -> np.ndarray:
    """Unmix M x N non-negative spectra, or one of M bins, under an M x K cost matrix.

    `entropy` alone gives the paper's OST_e, `group` alone OST_g, both OST_e+g and neither OST; the
    stage ``ost`` states the objective. Returns K x N float32 activations, whose columns sum to
    those of the spectra less whatever went to the `noise` target.

    >>> costs = np.subtract.outer([100.0, 110, 200], [100, 200]) ** 2
    >>> mirost.ost(np.array([1.0, 2, 4]), costs).tolist()
    [3.0, 4.0]
    """
    if not (entropy >= 0 and group >= 0 and rounds >= 1):
        raise MirostError("OST needs entropy and group of 0 or more, and at least one round.")
    spectra = np.asarray(spectra)
    if spectra.ndim not in (1, 2):
        raise MirostError(f"Spectra of the shape {spectra.shape} must be bins x samples.")
    costs = check_costs(costs, (len(spectra), np.shape(costs)[-1]), "The cost matrix")
    settings = Ost(entropy=entropy, group=group, noise=noise, rounds=rounds)
    mass = _Transport(costs, settings)(spectra.reshape(len(spectra), -1))
    return mass[: costs.shape[1]].reshape(costs.shape[1], *spectra.shape[1:])


class _Transport:
    def __init__(self, costs: np.ndarray, settings: Ost) -> None:
        penalised = costs.shape[1]
        if settings.noise is not None:
            costs = np.column_stack([costs, np.full(len(costs), settings.noise)])
        cheapest = costs.min(axis=1, keepdims=True)
        if np.isinf(cheapest).any():
            raise MirostError(
                f"The cost forbids every target to bin {np.argmax(cheapest)}; allow one, or add a "
                "noise target."
            )
        costs = costs - cheapest
        self.choices = None if settings.entropy else costs.argmin(axis=1)
        if self.choices is None:
            kernel = gibbs_kernel(costs, settings.entropy)
            self.shares = kernel / kernel.sum(axis=1, keepdims=True)
        else:
            self.shares = np.eye(costs.shape[1], dtype=np.float32)[self.choices]
        self.refine = None
        if settings.group:
            weights = settings.group * (np.arange(costs.shape[1]) < penalised)
            self.refine = GroupRounds(costs, settings.entropy, weights, settings.rounds - 1)

    def __call__(self, values: np.ndarray) -> np.ndarray:
        values = values.astype(np.float32, copy=False)
        with np.errstate(invalid="ignore"):
            mass = self._carry(values)
        # A NaN or a negative spectrum shows in the activations, which are far fewer to check.
        if mass.size and not 0 <= mass.min() <= mass.max() < np.inf:
            raise MirostError("Transport needs spectra that are finite and not negative.")
        return self.refine(values, mass) if self.refine else mass

    def _carry(self, values: np.ndarray) -> np.ndarray:
        # Where each bin goes whole to one target, the spectra need only be added up.
        if self.choices is not None:
            if values.shape[1] >= _LONG_ROW and values[0].flags.contiguous:
                return _add_rows(values, self.choices, self.shares.shape[1])
            if values.shape[1] >= _MANY and values.flags.f_contiguous:
                return _add_within_columns(values, self.choices, self.shares.shape[1])
        return self.shares.T @ values


def _add_rows(values: np.ndarray, choices: np.ndarray, count: int) -> np.ndarray:
    mass = np.zeros((count, values.shape[1]), np.float32)
    targets = list(mass)
    for choice, row in zip(choices.tolist(), values, strict=True):
        targets[choice] += row
    return mass


def _add_within_columns(values: np.ndarray, choices: np.ndarray, count: int) -> np.ndarray:
    """Many spectra lie end to end as one vector, which a block-diagonal matrix of ones sums.

    Any dense product would first copy them into another order, which alone takes two passes.
    """
    from scipy.sparse import csr_array

    bins, length = values.shape
    step = min(max(_CHUNK // bins, 1), length)
    starts = bins * np.arange(step, dtype=np.int32)[:, None]
    order = np.argsort(choices, kind="stable").astype(np.int32)
    ends = np.bincount(choices, minlength=count).cumsum(dtype=np.int32)
    places = (starts + order).ravel(), np.r_[np.int32(0), (starts + ends).ravel()]
    sums = csr_array((np.ones(step * bins, np.float32), *places), (step * count, step * bins))
    mass = np.empty((length, count), np.float32)
    for first in (*range(0, length - step, step), length - step):
        mass[first : first + step].reshape(-1)[:] = sums @ values.T[first : first + step].ravel()
    return mass.T
