"""Spectra at other wavelengths. Where a spectrum was not measured, the result is NaN."""

from __future__ import annotations

import numpy as np

_GAP = 3  # times the spacing around it
_MARGIN = 0.25  # of a band: so far a spectrum is continued past its ends and into its gaps
_FWHM = np.sqrt(8 * np.log(2))  # of a Gaussian, in standard deviations


def band_spacing(axis: np.ndarray) -> float:
    """The usual distance between neighbouring bands."""
    steps = np.diff(np.unique(axis))
    return float(np.median(steps)) if len(steps) else 1.0


def interpolate(axis: np.ndarray, values: np.ndarray, at: np.ndarray) -> np.ndarray:
    """Rows of `values` between those on `axis`, by cubics that do not overshoot."""
    from scipy.interpolate import PchipInterpolator

    axis, first = np.unique(axis, return_index=True)
    with np.errstate(over="ignore"):  # at slopes that are all but zero
        result = PchipInterpolator(axis, values[first])(at.clip(axis[0], axis[-1]))
    left = np.searchsorted(axis, at).clip(1, len(axis) - 1) - 1
    before, after, step = at - axis[left], axis[left + 1] - at, _local_spacing(axis)[left]
    between = (before >= 0) & (after >= 0) & (before + after <= _GAP * step)
    result[~between & (np.minimum(abs(before), abs(after)) > _MARGIN * step)] = np.nan
    return result


def to_bands(
    axis: np.ndarray, spectrum: np.ndarray, centres: np.ndarray, fwhm: np.ndarray | None
) -> np.ndarray:
    """What a sensor with Gaussian bands would measure. By default, a band reaches to the next.

    A spectrum that is not much finer than the bands has been blurred by a sensor already, and is
    only interpolated.
    """
    order = np.argsort(axis, kind="stable")
    axis, spectrum = axis[order], spectrum[order]
    result = interpolate(axis, spectrum, centres)
    if fwhm is None:
        fwhm = np.interp(centres, centres[:-1], _local_spacing(centres))
    fine = np.interp(centres, axis[:-1], _local_spacing(axis)) < 0.51 * fwhm
    fine &= np.isfinite(result)
    distances = (axis - centres[fine, None]) / (fwhm[fine, None] / _FWHM)
    weights = np.exp(-(distances**2) / 2) * np.r_[_local_spacing(axis), axis[-1] - axis[-2]]
    result[fine] = weights @ spectrum / weights.sum(axis=1)
    return result


def _local_spacing(axis: np.ndarray) -> np.ndarray:
    """For each step of an ascending axis, the usual step around it, gaps aside."""
    from scipy.ndimage import median_filter

    return median_filter(np.diff(axis), size=7, mode="mirror")
