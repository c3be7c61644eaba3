"""Finding that the mixture's axis is stretched, as a column's flow stretches a chromatogram."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mirost.unmixers.peaks.align.components import BLUR
from mirost.unmixers.peaks.align.multiplets import multiplets
from mirost.unmixers.peaks.blurring import blur
from mirost.unmixers.peaks.diagnosis import Complaint
from mirost.unmixers.peaks.fitting import Fitted, Fitter
from mirost.unmixers.peaks.library import Component

_STRETCHES = 1 + np.linspace(-0.06, 0.06, 61)
_POOR, _GOOD = 0.1, 0.05  # unexplained shares of the area
_FEWEST_GROUPS = 3  # of peaks; a shift and a stretch put any two in place


def stretched(fitter: Fitter, spectrum: Component, first: Fitted) -> tuple[Fitted, list[Complaint]]:
    """The fit with a stretched library if that turns a poor fit into a good one, or the first."""
    if not fitter.scales.reach or first.fit.discarded <= _POOR * first.whole:
        return first, []
    factor, shift = _best_stretch(first, fitter.scales.search)
    if abs(factor - 1) * np.ptp(first.bins.stretch) <= fitter.scales.reach:
        return first, []
    middle = float(np.mean(first.bins.stretch))
    library = [_about(middle, one, factor, shift) for one in fitter.library]
    second = replace(fitter, library=library)(spectrum)
    model = second.components @ second.fit.amounts
    groups = np.count_nonzero(np.bincount(multiplets(model), model) > 0.02 * second.whole)
    if groups < _FEWEST_GROUPS or second.fit.discarded > _GOOD * second.whole:
        return first, []
    message = (
        f"The mixture's axis is {factor:.3f} times the library's, and is unmixed so; the shifts "
        "are what was left after that. To forbid it, set unmixer.retry=false."
    )
    return second, [Complaint("stretched", abs(factor - 1), message)]


def _best_stretch(fitted: Fitted, search: float) -> tuple[float, float]:
    """The factor and the shift at which the components, each by itself, best meet the peaks."""
    bins, middle = fitted.bins, float(np.mean(fitted.bins.stretch))
    size, far = 2 * len(bins.used), min(round(search / bins.width), len(bins.used) - 1)
    steps = np.arange(-far, far + 1)
    waves = np.fft.rfft(blur(fitted.mixture, 2 * BLUR), size)[:, None]
    scores = []
    for factor in _STRETCHES:
        columns = bins.of_all([_about(middle, one, factor) for one in fitted.library], 0)
        columns /= np.linalg.norm(columns, axis=0).clip(1e-300)
        overlaps = np.fft.irfft(waves * np.fft.rfft(columns, size, axis=0).conj(), axis=0)[steps]
        # Roots weigh a component's being found more than its amount.
        scores.append(np.sqrt(overlaps.clip(0)).sum(axis=1))
    stretch, step = np.unravel_index(np.argmax(scores), np.shape(scores))
    return float(_STRETCHES[stretch]), float(steps[step] * bins.width)


def _about(middle: float, one: Component, factor: float, shift: float = 0.0) -> Component:
    """Stretched about a place and then moved, with its area kept."""
    return Component(middle + (one.axis - middle) * factor + shift, one.intensity / factor)
