"""Saying when the library fits a scene poorly, and what the likely cause is."""

from __future__ import annotations

import warnings
from collections.abc import Callable

import numpy as np

from mirost import MirostWarning, Problem
from mirost_hyperspectral.fills import runs
from mirost_hyperspectral.least_squares import nonnegative
from mirost_hyperspectral.shift import find_shift

_POOR = 0.14  # of a pixel's size, for the root mean square of its misfit
_MANY = 0.1  # of the pixels
_FEW_BANDS = 0.15  # of all


def check_fit(
    problem: Problem,
    templates: np.ndarray,
    pixels: np.ndarray,
    fit: Callable[[np.ndarray, np.ndarray], np.ndarray] = nonnegative,
) -> None:
    """Warn if many of a sample of pixels are fitted poorly."""
    if not pixels.size:
        return
    bands = np.isfinite(templates).all(axis=1) & (np.isfinite(pixels).mean(axis=1) > 0.9)
    axis, templates = problem.axis[bands], templates[bands]
    pixels = pixels[bands][:, np.isfinite(pixels[bands]).all(axis=0)]
    if len(axis) < 2 or not pixels.size:
        return
    misfit = pixels - templates @ fit(templates, pixels)
    if (share := np.mean(poor := _relative(misfit, pixels) > _POOR)) < _MANY:
        return
    size = np.median(_relative(misfit, pixels)[poor])
    message = f"The library fits {share:.0%} of the pixels poorly, missing them by {size:.0%}; "
    cause = _cause(axis, problem.unit, templates, pixels, misfit[:, poor])
    warnings.warn(message + cause, MirostWarning, stacklevel=2)


def _relative(misfit: np.ndarray, pixels: np.ndarray) -> np.ndarray:
    """Water and shadow hold little but noise, so no pixel counts as under half the usual size."""
    sizes = np.linalg.norm(pixels, axis=0)
    return np.linalg.norm(misfit, axis=0) / sizes.clip(np.median(sizes) / 2 + 1e-300)


def _cause(
    axis: np.ndarray, unit: str, templates: np.ndarray, pixels: np.ndarray, misfit: np.ndarray
) -> str:
    def is_good_on(bands: np.ndarray) -> bool:
        known, seen = templates[bands], pixels[bands]
        poor = _relative(seen - known @ nonnegative(known, seen), seen) > _POOR
        return bool(poor.mean() < _MANY)

    if is_good_on(np.full(len(axis), True)):
        return "they are brighter or darker than it, so set dictionary.scale, or use unmixer=nnls."
    if unit == "nm" and _is_radiance(axis, pixels.mean(axis=1)):
        return "the scene shows the air's absorption, as radiance does, so correct it first."
    if find_shift(axis, templates, pixels[:, :24], reach=6):
        return "the scene's wavelengths seem shifted, which unmixer=recalibrated undoes."
    # Bad bands bend the fit in the good ones, so they are sought again in a fit without them.
    by_band = np.linalg.norm(misfit, axis=1)
    fair = by_band <= np.quantile(by_band, 1 - _FEW_BANDS)
    by_band = np.linalg.norm(
        pixels - templates @ nonnegative(templates[fair], pixels[fair]), axis=1
    )
    bad = by_band > max(5 * np.median(by_band), _POOR * np.median(np.linalg.norm(pixels, axis=1)))
    spans = runs(np.convolve(bad, np.ones(3))[1:-1] > 0)
    if 0 < bad.mean() < _FEW_BANDS and len(spans) <= 4 and is_good_on(~bad):
        ends = [[int(np.floor(axis[start])), int(np.ceil(axis[end - 1]))] for start, end in spans]
        return (
            "the misfit lies in a few bands, so unless it shows a missing material, leave them out "
            f"with --set 'reader.exclude={ends}'."
        )
    if np.mean(np.diff(misfit, axis=0) ** 2) > 1.5 * np.mean(misfit**2):
        return "the scene is noisy, so expect noisy maps."
    return (
        "it likely lacks some of the scene's materials, so see the residual's map and add them, or "
        "try --set dictionary=endmembers."
    )


def _is_radiance(axis: np.ndarray, spectrum: np.ndarray) -> bool:
    """By the dips of oxygen at 762 nm and of water vapour at 940 nm."""
    for centre, half, depth in ((762, 18, 0.85), (940, 75, 0.6)):
        if axis[0] < centre - half and axis[-1] > centre + half:
            before, dip, after = np.interp([centre - half, centre, centre + half], axis, spectrum)
            if dip < depth * (before + after) / 2 and dip < min(before, after):
                return True
    return False
