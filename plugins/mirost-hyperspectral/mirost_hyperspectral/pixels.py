"""What the unmixers share: fitting each pixel on the bands that it has."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from mirost import MirostWarning, Problem, Spectra
from mirost_hyperspectral.resample import alike

Layers = dict[str, np.ndarray]
Solver = Callable[[Spectra], Layers]
# From B x K templates, B x N pixels and the mask that chose those B bands, the K x N amounts.
Fit = Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]

_AMOUNTS = 1 << 20  # the most that are fitted at once


def known_templates(problem: Problem) -> np.ndarray:
    """The library's spectra, with NaN in the bands that it does not cover."""
    templates = problem.templates
    values = templates.attributes.get("spectra", templates.values)
    return np.where(np.c_[templates.attributes.get("covered", True)], values, np.nan)


def sample_pixels(blocks: Iterable[Spectra], count: int = 256) -> np.ndarray:
    """A fixed random choice among all pixels that hold data, as M x N."""
    random = np.random.default_rng(0)
    chosen, lots = np.empty((0, 0), np.float32), np.empty(0)
    for block in blocks:
        usable = block.values.T[(block.values > 0).mean(axis=0) > 0.25]
        drawn = random.random(len(usable))
        lucky = drawn < (lots[-1] if len(lots) == count else 1)
        chosen = np.r_[chosen.reshape(-1, len(block.axis)), usable[lucky]]
        winners = np.argsort(lots := np.r_[lots, drawn[lucky]])[:count]
        chosen, lots = chosen[winners], lots[winners]
    return chosen.T.astype(float)


def pixel_solver(problem: Problem, templates: np.ndarray, fit: Fit) -> Solver:
    """Gives abundances that sum to 1 and the layer `residual`, both NaN where there is no data."""
    covered = np.isfinite(templates).all(axis=1)
    distinct = _distinct(problem, templates[covered])
    # The row of the result that each spectrum counts in: its own, or that of its class.
    rows = problem.templates.attributes.get("classes", np.arange(templates.shape[1]))[distinct]
    step = max(_AMOUNTS // len(distinct), 256)

    def solve(spectra: Spectra) -> Layers:
        shares = np.full((len(problem.templates.names), len(spectra)), np.nan, np.float32)
        residual = np.full(len(spectra), np.nan, np.float32)
        for bands, group in _groups(spectra.values, covered):
            known = templates[bands][:, distinct]
            for members in np.split(group, range(step, len(group), step)):
                pixels = spectra.values[np.ix_(bands, members)].astype(float)
                found = fit(known, pixels, bands)
                residual[members] = np.sqrt(np.mean((pixels - known @ found) ** 2, axis=0))
                amounts = np.zeros((len(shares), len(members)))
                for row, amount in zip(rows, found, strict=True):
                    amounts[row] += amount
                with np.errstate(invalid="ignore"):
                    shares[:, members] = amounts / amounts.sum(axis=0)
        return {"values": shares, "residual": residual}

    return solve


def _distinct(problem: Problem, templates: np.ndarray) -> np.ndarray:
    """The first of each set of equal spectra. Rounding would deal their share out at random."""
    _, firsts, copies = np.unique(templates, axis=1, return_index=True, return_inverse=True)
    names = problem.templates.attributes.get("spectra names", problem.templates.names)
    twins = [(copy, first) for copy, first in enumerate(firsts[copies.ravel()]) if copy != first]
    if twins:
        copy, first = twins[0]
        message = f"'{names[copy]}' equals '{names[first]}', which gets the share of both"
        message += f"; {len(twins) - 1} more spectra are copies too." if twins[1:] else "."
        warnings.warn(message, MirostWarning, stacklevel=2)
    return np.sort(firsts)


def _groups(values: np.ndarray, covered: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Each mask of usable bands, with its pixels. Blank or mostly missing pixels are in none."""
    usable = np.isfinite(values) & covered[:, None]
    filled = (usable & (values != 0)).any(axis=0) & (2 * usable.sum(axis=0) >= covered.sum())
    for bands, members in alike(usable[:, filled]):
        yield bands, np.flatnonzero(filled)[members]
