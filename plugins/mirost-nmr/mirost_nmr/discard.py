"""The unmixer: align the components, then transport the mixture onto them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Annotated

import numpy as np
from annotated_types import Ge, Gt

from mirost import MirostError, Problem, RecipeError, Spectra
from mirost_nmr.align import find_shifts
from mirost_nmr.areas import areas, cell_edges
from mirost_nmr.flow import fit_flow

MAX_BINS, MAX_STEPS = 8000, 250

Layers = dict[str, np.ndarray]


class Discard:
    """Transport along the axis that may discard mass, after each component has been aligned.

    The values are shares of the mixture's area. With the layer `unexplained` they sum to 1. The
    other layers are `shift`, `molar` if the protons are known, and the curves `ppm`, `mixture`
    and `fit`.

    Options:
        price: The cost of discarding mass, in ppm. A peak moves up to twice this far to a partner.
        reach: How far all components may be moved together, and then each alone, in ppm.
        resolution: The width of a bin, in ppm. A wide axis gets wider bins, 8000 at the most.
    """

    def __init__(
        self,
        *,
        price: Annotated[float, Gt(0)] = 0.12,
        reach: Annotated[float, Ge(0)] = 0.1,
        resolution: Annotated[float, Gt(0)] = 0.004,
    ) -> None:
        if reach > MAX_STEPS * resolution:
            raise RecipeError(
                f"A reach of {reach:g} is over the limit of {MAX_STEPS} bins; lower it, or raise "
                "the unmixer's resolution."
            )
        self.price, self.reach, self.resolution = price, reach, resolution

    def __call__(self, problem: Problem) -> Callable[[Spectra], Layers]:
        axis = problem.axis
        bins = int(np.clip(np.ptp(axis) / self.resolution, 2, MAX_BINS))
        edges = np.linspace(axis[0], axis[-1], bins + 1)
        tolls = _tolls(problem, (edges[1:] + edges[:-1]) / 2)

        def solve(spectra: Spectra) -> Layers:
            fits = [self._fit(problem, mixture, edges, tolls) for mixture in spectra.values.T]
            return {name: np.stack([fit[name] for fit in fits], axis=-1) for name in fits[0]}

        return solve

    def _fit(
        self, problem: Problem, mixture: np.ndarray, edges: np.ndarray, tolls: np.ndarray
    ) -> Layers:
        axis, templates, width = problem.axis, problem.templates.values.T, edges[1] - edges[0]
        if not np.ptp(mixture) > 0:
            raise MirostError("The mixture's spectrum is flat; check that it is the right file.")

        def components(shifts: np.ndarray, edges: np.ndarray) -> np.ndarray:
            pairs = zip(templates, shifts, strict=True)
            return np.column_stack([areas(axis + shift, one, edges) for one, shift in pairs])

        binned, unmoved = areas(axis, mixture, edges), components(np.zeros(len(templates)), edges)
        shifts = width * find_shifts(binned, unmoved, round(self.reach / width))
        sizes = unmoved.sum(axis=0)
        fit = fit_flow(binned, components(shifts, edges) / sizes, tolls, self.price)
        total = fit.amounts.sum() + fit.discarded
        cells = cell_edges(axis)
        curve = components(shifts, cells) @ (fit.amounts / sizes) / np.diff(cells)
        layers = {
            "values": _shares(fit.amounts, total),
            "unexplained": 1 - _shares(fit.amounts, total).sum(),
            "shift": np.where(fit.amounts > 0, shifts, 0),
            "ppm": axis,
            "mixture": mixture,
            "fit": curve + fit.baseline / width,
        }
        if (protons := problem.templates.attributes.get("protons")) is not None:
            layers["molar"] = _shares(fit.amounts / protons, (fit.amounts / protons).sum())
        return layers


def _shares(parts: np.ndarray, whole: float) -> np.ndarray:
    return parts / whole if whole > 0 else parts


def _tolls(problem: Problem, centres: np.ndarray) -> np.ndarray:
    """The cost between neighbouring bins, asked for in pieces to spare the whole matrix."""

    def costs(source: np.ndarray, target: np.ndarray) -> np.ndarray:
        return replace(problem, axis=source).costs(target)

    pieces = (np.array_split(ends, len(centres) // 256 + 1) for ends in (centres[:-1], centres[1:]))
    tolls = np.concatenate([costs(*pair).diagonal() for pair in zip(*pieces, strict=True)])
    if not np.isclose(tolls.sum(), costs(centres[:1], centres[-1:]).item()):
        raise RecipeError(
            "The unmixer 'discard' needs a cost that adds up along the axis; use the cost 'ppm'."
        )
    return tolls
