"""What the solvers on full templates share: they see spectra and templates that sum to 1."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from mirost.errors import MirostError

_FRAMES = 512  # solved together, which bounds the memory


def unit_templates(templates: np.ndarray) -> np.ndarray:
    """M x K templates, checked, with each column scaled to sum to 1."""
    templates = np.asarray(templates, dtype=float)
    if templates.ndim != 2 or not templates.size:
        raise MirostError(f"Templates of the shape {templates.shape} must be bins x targets.")
    totals = templates.sum(axis=0)
    usable = (templates >= 0).all(axis=0) & (totals > 0) & (totals < np.inf)
    if not usable.all():
        raise MirostError(
            f"Template {np.argmin(usable) + 1} of {len(usable)} is empty, negative or not finite; "
            "a template is a mass of 0 or more in each bin."
        )
    return templates / totals


def solve_in_shares(
    solve: Callable[[np.ndarray], np.ndarray], spectra: np.ndarray, shape: tuple[int, ...]
) -> np.ndarray:
    """Unmix M x N spectra, or one, onto templates of that M x K `shape`, at their own scale.

    `solve` maps rows of M shares to rows of K shares. Silent spectra get no activation.
    """
    spectra = np.asarray(spectra)
    bins, targets = shape
    if spectra.ndim not in (1, 2) or len(spectra) != bins:
        raise MirostError(
            f"Spectra of the shape {spectra.shape} must be bins x samples, with the {bins} bins "
            "of the templates."
        )
    rows = spectra.reshape(bins, -1).T
    totals = rows.sum(axis=1, dtype=float)
    if rows.size and not (rows.min() >= 0 and totals.max() < np.inf):
        raise MirostError("Unmixing needs spectra that are finite and not negative.")
    mass = np.zeros((len(rows), targets), np.result_type(rows, np.float32))
    sounding = np.flatnonzero(totals)
    for start in range(0, len(sounding), _FRAMES):
        frames = sounding[start : start + _FRAMES]
        mass[frames] = solve(rows[frames] / totals[frames, None]) * totals[frames, None]
    return mass.T.reshape(targets, *spectra.shape[1:])
