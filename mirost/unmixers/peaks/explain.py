"""Choosing between two transports: one for a library that is complete, one for any other.

Where peaks may move far, those of a compound that the library lacks are carried to their nearest
neighbours and counted as theirs. Where they may hardly move, mere differences in line shape go
unexplained. So both are tried.
"""

from __future__ import annotations

import functools

import numpy as np

from mirost.core.problem import Problem
from mirost.unmixers.peaks.align.components import BLUR
from mirost.unmixers.peaks.align.widths import match_widths
from mirost.unmixers.peaks.bins import Bins
from mirost.unmixers.peaks.blurring import blur
from mirost.unmixers.peaks.flow import Fit, Prices, fit_flow
from mirost.unmixers.peaks.moves import nearby_moves

SPREAD = 8  # bins; about a multiplet

_SURPLUS, _LACK = 1 / 12, 1 / 2  # the strict fit's prices of discarding, as shares of the price
_ABSENT = 0.4  # of a fitted peak: if the mixture lacks more, that is no matter of heights
_HEIGHTS = 0.3  # a surplus of up to this share of the peak under it may be that peak's own
_FOREIGN = 0.02  # of the explained area: so much more of foreign peaks proves a missing compound
_SLIGHT = 2e-4  # of a spectrum's area; bins are merged as long as they hold less
_MERGED = 16  # the most bins in one


def explain(
    problem: Problem,
    bins: Bins,
    mixture: np.ndarray,
    components: np.ndarray,
    baselines: np.ndarray,
    price: float,
) -> Fit:
    """Fit the bins as `fit_flow` does, without absorbing what the components lack."""
    lenient = _fit_coarsely(problem, bins, mixture, components, baselines, Prices(price, price))
    # A library's solvent peak, which the mixture lacks, would hold its component down to nothing.
    absent = blur(lenient.lack, 2) / blur(components @ lenient.amounts, 2).clip(1e-100)
    absent = np.where(absent > _ABSENT, absent.clip(0, 1), 0)
    # With a baseline of its own, the strict fit would lower it and call the gap unexplained.
    peaks = mixture - baselines @ lenient.baseline
    # Foreign peaks would pass for a higher baseline, and so make all others seem narrower.
    own = peaks - lenient.surplus * (_foreign(lenient, components) > 0)
    matched = match_widths(own, components * (1 - absent[:, None]), baselines)
    prices = Prices(price * _SURPLUS, price * _LACK)
    strict = _fit_coarsely(problem, bins, blur(peaks, BLUR), matched, baselines[:, :0], prices)
    seen, proof = _foreign(lenient, components).sum(), _FOREIGN * strict.amounts.sum()
    # Once the library is known to lack something, less shows that more of it was absorbed.
    if _foreign(strict, components).sum() - seen <= (proof / 4 if seen > proof else proof):
        return lenient
    lack = strict.lack + absent * (components @ strict.amounts)
    return strict._replace(baseline=lenient.baseline, lack=lack)


def _fit_coarsely(
    problem: Problem,
    bins: Bins,
    mixture: np.ndarray,
    components: np.ndarray,
    baselines: np.ndarray,
    prices: Prices,
) -> Fit:
    """As `fit_flow`, but sooner: most of a spectrum is bare baseline, where bins can be merged."""
    spectra = np.abs(blur(np.c_[mixture, components], 2))
    shares = (spectra / spectra.sum(axis=0).clip(1e-300)).max(axis=1)
    runs = np.cumsum(np.maximum(shares / _SLIGHT, 1 / _MERGED)).astype(int)
    starts = np.flatnonzero(np.diff(runs, prepend=-1))
    sizes = np.diff(starts, append=len(mixture))
    moves = nearby_moves(problem, np.add.reduceat(bins.centres, starts) / sizes)
    merged = functools.partial(np.add.reduceat, indices=starts)
    fit = fit_flow(merged(mixture), merged(components), merged(baselines), moves, prices)
    surplus, lack = (np.repeat(one / sizes, sizes) for one in (fit.surplus, fit.lack))
    return fit._replace(surplus=surplus, lack=lack)


def _foreign(fit: Fit, components: np.ndarray) -> np.ndarray:
    """In each bin, the surplus that is more than a difference in the height of a fitted peak."""
    model = blur(components @ fit.amounts, SPREAD).clip(0)
    return (blur(fit.surplus, SPREAD) - _HEIGHTS * model).clip(0)
