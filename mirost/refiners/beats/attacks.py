"""Attacks in the sound: the peaks of spectral flux, which also show what has no pitch."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from mirost.core.data import Spectra
from mirost.refiners.beats.smoothing import running_mean

BANDS = 6
NO_ATTACKS = np.zeros((0, 1 + BANDS))

_EDGES = (120, 300, 800, 2000, 4500)  # Hz
_REACH = 150  # frames on each side that set a band's usual flux
_LAG = 0.008  # seconds by which the flux peaks after an onset
_THRESHOLD = 1.2  # times the usual flux


def find_attacks(blocks: Iterable[Spectra]) -> np.ndarray:
    """Rows of a time and a strength in each band; none unless the spectra have a `short` layer."""
    times, flux, last = [], [], None
    for block in blocks:
        if "short" not in block.layers or block.times is None or block.unit != "Hz":
            return NO_ATTACKS
        level = np.sqrt(block.layers["short"])
        rise = np.diff(level, prepend=level[:, :1] if last is None else last).clip(0)
        member = np.searchsorted(_EDGES, block.axis) == np.arange(BANDS)[:, None]
        flux.append(((member / member.sum(axis=1, keepdims=True).clip(1)) @ rise).T)
        times.append(block.times - _LAG)
        last = level[:, -1:]
    return pick_peaks(np.concatenate(times), np.concatenate(flux)) if times else NO_ATTACKS


def pick_peaks(times: np.ndarray, flux: np.ndarray) -> np.ndarray:
    """The attacks in frames x bands of flux, whatever its gain."""
    usual = running_mean(flux, _REACH)
    flux = flux / (usual + 0.1 * usual.mean(axis=1, keepdims=True) + 0.02 * flux.mean() + 1e-9)
    total = flux.mean(axis=1)
    middle = total[1:-1]
    peaks = 1 + np.flatnonzero(
        (middle > total[:-2]) & (middle >= total[2:]) & (middle > _THRESHOLD)
    )
    around = peaks[:, None] + np.arange(-1, 2)
    weights = total[around] ** 2
    centres = (times[around] * weights).sum(axis=1) / weights.sum(axis=1)
    return np.column_stack([centres, np.log1p(flux[around].mean(axis=1))])
