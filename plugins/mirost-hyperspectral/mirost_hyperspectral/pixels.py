"""What the unmixers share: fitting each pixel on the bands that it has."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator

import numpy as np

from mirost import MirostWarning, Problem, Spectra

Layers = dict[str, np.ndarray]
Solver = Callable[[Spectra], Layers]
# From B x K templates, B x N pixels and the mask that chose those B bands, the K x N amounts.
Fit = Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]


def known_templates(problem: Problem) -> np.ndarray:
    """The templates, with NaN in the bands that the library does not cover."""
    templates = problem.templates
    return np.where(np.c_[templates.attributes.get("covered", True)], templates.values, np.nan)


def pixel_solver(problem: Problem, templates: np.ndarray, fit: Fit) -> Solver:
    """Gives abundances that sum to 1 and the layer `residual`, both NaN where there is no data."""
    covered = np.isfinite(templates).all(axis=1)
    distinct = _distinct(problem, templates[covered])

    def solve(spectra: Spectra) -> Layers:
        amounts = np.zeros((templates.shape[1], len(spectra)))
        residual = np.full(len(spectra), np.nan)
        for bands, members in _groups(spectra.values, covered):
            known = templates[bands][:, distinct]
            pixels = spectra.values[np.ix_(bands, members)].astype(float)
            amounts[np.ix_(distinct, members)] = found = fit(known, pixels, bands)
            residual[members] = np.sqrt(np.mean((pixels - known @ found) ** 2, axis=0))
        with np.errstate(invalid="ignore"):
            shares = amounts / amounts.sum(axis=0)
        return {"values": shares.astype(np.float32), "residual": residual.astype(np.float32)}

    return solve


def _distinct(problem: Problem, templates: np.ndarray) -> np.ndarray:
    """The first of each set of equal spectra. Rounding would deal their share out at random."""
    _, firsts, copies = np.unique(templates, axis=1, return_index=True, return_inverse=True)
    names = problem.templates.names
    for copy, first in enumerate(firsts[copies.ravel()]):
        if copy != first:
            message = f"'{names[copy]}' equals '{names[first]}', which gets the share of both."
            warnings.warn(message, MirostWarning, stacklevel=2)
    return np.sort(firsts)


def _groups(values: np.ndarray, covered: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Each mask of usable bands, with its pixels. Blank or mostly missing pixels are in none."""
    usable = np.isfinite(values) & covered[:, None]
    filled = (usable & (values != 0)).any(axis=0) & (2 * usable.sum(axis=0) >= covered.sum())
    groups: dict[bytes, list[int]] = {}
    masks = np.packbits(usable, axis=0).T.copy()
    for pixel in np.flatnonzero(filled).tolist():
        groups.setdefault(masks[pixel].tobytes(), []).append(pixel)
    for members in groups.values():
        yield usable[:, members[0]], np.array(members)
