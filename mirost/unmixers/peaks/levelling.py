"""The mixture's baseline, and what stands out of its noise."""

from __future__ import annotations

import numpy as np

from mirost.core.resampling import areas
from mirost.errors import MirostError
from mirost.mixtures.baseline import find_baseline
from mirost.unmixers.peaks.align.components import BLUR
from mirost.unmixers.peaks.bins import Bins
from mirost.unmixers.peaks.blurring import blur, levelled
from mirost.unmixers.peaks.explain import SPREAD
from mirost.unmixers.peaks.library import Component

_NEARLY = 1.3  # times the least misfit
_IMMATERIAL = 0.01  # of the mean signal, for a difference of misfits


def first_baseline(spectrum: Component, bins: Bins, degree: int) -> np.ndarray:
    """A guess from the mixture alone, as an area in each used bin. The fit corrects it."""
    inside = bins.in_stretch(spectrum.axis)
    axis, intensity = spectrum.axis[inside], spectrum.intensity[inside]
    if len(axis) < 2 or not np.ptp(intensity) > 0:
        raise MirostError(
            f"The mixture's spectrum is flat from {bins.stretch[0]:g} to {bins.stretch[1]:g}; "
            "check that it is the right file, and in the library's unit."
        )
    level = np.interp(bins.centres, axis, find_baseline(axis, intensity, degree))
    return level * bins.width * bins.used


def lowest_degree(bins: Bins, mixture: np.ndarray, components: np.ndarray, highest: int) -> int:
    """The stiffest baseline that fits nearly as well as any. A suppler one takes broad peaks."""
    from scipy.optimize import nnls

    blurred, misfits = blur(np.c_[mixture, components], BLUR), []
    for degree in range(highest + 1):
        rest = levelled(blurred, bins.baselines(degree))
        target, model = rest[:, 0], rest[:, 1:]
        residual = target - model @ nnls(model, target)[0]
        misfits.append(np.median(np.abs(residual[bins.used])))
    signal = np.abs(mixture[bins.used] - np.median(mixture[bins.used])).mean()
    good_enough = max(_NEARLY * min(misfits), min(misfits) + _IMMATERIAL * signal)
    return int(np.argmax(np.array(misfits) <= good_enough))


def beyond_the_stretch(spectrum: Component, bins: Bins, degree: int) -> np.ndarray:
    """The mixture's area above its baseline in the wanted bins that were not fitted."""
    if np.array_equal(bins.wanted, bins.used):
        return np.zeros(len(bins.used))
    peaks = areas(*spectrum.without_baseline(degree), bins.edges)
    return blur(peaks, SPREAD / 4).clip(0) * (bins.wanted & ~bins.used)


def without_noise(surplus: np.ndarray, residual: np.ndarray) -> np.ndarray:
    """What is left of a surplus where it is more than the noise in a fit's residual would give."""
    jitter = np.median(np.abs(blur(residual, SPREAD / 4) - blur(residual, SPREAD)))
    # For white noise, that is the standard deviation of what is blurred by the spread.
    return np.where(blur(surplus, SPREAD) > 3 * jitter, surplus, 0)
