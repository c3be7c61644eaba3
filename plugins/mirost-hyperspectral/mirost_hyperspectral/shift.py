"""Estimating, once for a whole scene, by how much its wavelengths are off."""

from __future__ import annotations

import numpy as np

from mirost_hyperspectral.least_squares import nonnegative
from mirost_hyperspectral.resample import band_spacing, interpolate

_FEWEST_BANDS = 16  # with fewer, a shift cannot be told from another mixture
_BLUR = 1.5  # bands
_GAIN = 0.9  # what must be left of the misfit for each band of shift, for it to be believed


def find_shift(axis: np.ndarray, templates: np.ndarray, pixels: np.ndarray, reach: float) -> float:
    """What to add to the axis, within `reach` bands, for the templates to fit the pixels best."""
    from scipy.optimize import minimize_scalar

    step = band_spacing(axis)
    trials = step * np.linspace(-reach, reach, 2 * int(np.ceil(2 * reach)) + 1)
    # Every shift is judged on the same bands.
    bands = np.isfinite(pixels).mean(axis=1) > 0.9
    for shift in trials:
        bands &= np.isfinite(interpolate(axis, templates[:, 0], axis + shift))
    pixels = pixels[bands][:, np.isfinite(pixels[bands]).all(axis=0)]
    if bands.sum() < _FEWEST_BANDS or not pixels.size:
        return 0.0
    # Interpolation smooths a template's noise, which would favour half-band shifts. Blur hides it.
    blur = np.exp(-(((axis[bands, None] - axis[bands]) / (_BLUR * step)) ** 2) / 2)
    blur /= blur.sum(axis=1, keepdims=True)
    pixels = blur @ pixels
    pixels /= np.linalg.norm(pixels, axis=0).clip(1e-30)

    def misfit(shift: float) -> float:
        moved = blur @ np.nan_to_num(interpolate(axis, templates, axis[bands] + shift))
        return float(np.linalg.norm(pixels - moved @ nonnegative(moved, pixels), axis=0).mean())

    best = int(np.argmin([misfit(shift) for shift in trials]))
    bounds = trials[max(best - 1, 0)], trials[min(best + 1, len(trials) - 1)]
    found = minimize_scalar(misfit, bounds=bounds, options={"xatol": step / 200})
    # A library that lacks the scene's materials also fits a little better somewhere else.
    needed = misfit(0) * _GAIN ** max(abs(found.x) / step, 0.25)
    return float(found.x) if found.fun < needed - 1e-9 else 0.0
