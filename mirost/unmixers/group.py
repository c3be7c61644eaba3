"""The rounds of OST_g and OST_e+g, in which weak targets grow dearer until they die."""

from __future__ import annotations

import numpy as np

from mirost.unmixers.kernel import SMALLEST, gibbs_kernel

_FRAMES = 256  # solved together, so that all rounds work within the CPU's cache
_TILE = 1 << 17  # entries of the frames x living targets x bins that are held at once
_TRUSTED = SMALLEST * 1e5  # a smaller sum may lack terms that were flushed to zero
_SETTLED = 1e-6  # a frame whose shares move less than this needs no more rounds
_FORBIDDEN = 1e30


class GroupRounds:
    """Solve the plan again and again, with weight / (2 sqrt(h)) added to each target's cost.

    That is the tangent of the concave penalty weight * sqrt(h), so the objective never rises.
    """

    def __init__(self, costs: np.ndarray, entropy: float, weights: np.ndarray, rounds: int) -> None:
        self.costs = np.minimum(costs.T, _FORBIDDEN).astype(np.float32, order="C")
        # Beyond this much above a target's offset, another can win none of its bins.
        self.reach = costs.max(axis=0) - entropy * np.log(SMALLEST)
        self.kernel = gibbs_kernel(costs, entropy) if entropy else None
        self.entropy, self.weights, self.rounds = entropy, weights / 2, rounds

    def __call__(self, values: np.ndarray, mass: np.ndarray) -> np.ndarray:
        """Refine, in place, the K x N `mass` that plain transport found in M x N `values`."""
        totals = mass.sum(axis=0)
        sounding = np.flatnonzero(totals > np.finfo(np.float32).tiny)
        for start in range(0, len(sounding), _FRAMES):
            frames = sounding[start : start + _FRAMES]
            scale = totals[frames, None]
            mass[:, frames] = (
                self._refine(values.T[frames] / scale, mass.T[frames] / scale) * scale
            ).T
        return mass

    def _refine(self, spectra: np.ndarray, shares: np.ndarray) -> np.ndarray:
        solve = self._over_the_living if self.kernel is None else self._by_products
        moving = np.arange(len(spectra))
        for _ in range(self.rounds):
            last = shares[moving]
            with np.errstate(divide="ignore", invalid="ignore"):
                offsets = np.where(self.weights > 0, self.weights / np.sqrt(last), 0)
            offsets -= offsets.min(axis=1, keepdims=True)
            shares[moving] = new = solve(spectra, offsets)
            if not (changed := np.abs(new - last).max(axis=1) > _SETTLED).all():
                moving, spectra = moving[changed], spectra[changed]
        return shares

    def _by_products(self, spectra: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        """An offset only rescales its column of the kernel, so a round is two matrix products."""
        assert self.kernel is not None
        scaling = gibbs_kernel(offsets, self.entropy)
        sums = scaling @ self.kernel.T
        safe = sums.min(axis=1) > _TRUSTED
        if safe.all():
            return scaling * (np.divide(spectra, sums, out=sums) @ self.kernel)
        shares = np.empty_like(scaling)
        shares[safe] = scaling[safe] * (spectra[safe] / sums[safe] @ self.kernel)
        shares[~safe] = self._over_the_living(spectra[~safe], offsets[~safe])
        return shares

    def _over_the_living(self, spectra: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        """A round in the log domain. A target that has reached zero never returns, so skip it."""
        shares = np.zeros(offsets.shape, np.float32)
        dead = np.isinf(offsets) | (offsets > (offsets + self.reach).min(axis=1, keepdims=True))
        ranking, living = np.argsort(dead, axis=1, kind="stable"), (~dead).sum(axis=1)
        queue = np.argsort(-living)
        while len(queue):
            most = living[queue[0]]
            tile, queue = np.split(queue, [max(1, _TILE // (most * spectra.shape[1]))])
            frames, targets = tile[:, None], ranking[tile, :most]
            costs = self.costs[targets]
            costs += np.minimum(offsets[frames, targets], 2 * _FORBIDDEN).astype(np.float32)[
                ..., None
            ]
            costs -= costs.min(axis=1, keepdims=True)
            plan = self._plan(costs)
            shares[frames, targets] = (plan @ (spectra[tile] / plan.sum(axis=1))[..., None])[..., 0]
        return shares

    def _plan(self, excess: np.ndarray) -> np.ndarray:
        if self.entropy < SMALLEST:
            return np.asarray(excess == 0, np.float32)  # exact ties share their bin
        return gibbs_kernel(excess, min(self.entropy, _FORBIDDEN))
