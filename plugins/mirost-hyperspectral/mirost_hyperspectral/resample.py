"""Spectra at other wavelengths. Where a spectrum was not measured, the result is NaN."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

_GAP = 3  # times the spacing around it
_MARGIN = 0.25  # of a band: so far a spectrum is continued past its ends and into its gaps
_TOGETHER = 200  # spectra; the cubics take many times their memory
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
    axis: np.ndarray, spectra: np.ndarray, centres: np.ndarray, fwhm: np.ndarray | None
) -> np.ndarray:
    """What a sensor with Gaussian bands would measure. By default, a band reaches to the next.

    Each column of `spectra` has NaN where it was not measured. One that is not much finer than the
    bands has been blurred by a sensor already, and is only interpolated.
    """
    order = np.argsort(axis, kind="stable")
    axis, spectra = axis[order], spectra[order]
    if fwhm is None:
        fwhm = np.interp(centres, centres[:-1], _local_spacing(centres))
    distances = (axis - centres[:, None]) / (fwhm[:, None].clip(1e-9) / _FWHM)
    responses = np.exp(-(distances**2) / 2)
    result = np.full((len(centres), spectra.shape[1]), np.nan)
    for known, members in alike(np.isfinite(spectra)):
        if len(np.unique(own := axis[known])) < 2:
            continue
        steps = _local_spacing(own)
        for some in np.array_split(members, len(members) // _TOGETHER + 1):
            values = spectra[np.ix_(known, some)]
            found = interpolate(own, values, centres)
            fine = (np.interp(centres, own[:-1], steps) < 0.51 * fwhm) & np.isfinite(found[:, 0])
            weights = responses[fine][:, known] * np.r_[steps, own[-1] - own[-2]]
            found[fine] = weights @ values / weights.sum(axis=1, keepdims=True)
            result[:, some] = found
    return result


def alike(masks: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Each different column of a mask, with the numbers of the columns that equal it."""
    groups: dict[bytes, list[int]] = {}
    for number, packed in enumerate(np.packbits(masks, axis=0).T.copy()):
        groups.setdefault(packed.tobytes(), []).append(number)
    for members in groups.values():
        yield masks[:, members[0]], np.array(members)


def _local_spacing(axis: np.ndarray) -> np.ndarray:
    """For each step of an ascending axis, the usual step around it, gaps aside."""
    from scipy.ndimage import median_filter

    return median_filter(np.diff(axis), size=7, mode="mirror")
