"""The unmixer: mirost's `peaks`, with the scales and the solvents of ¹H spectra."""

from __future__ import annotations

from collections.abc import Callable
from typing import Annotated, Any

import numpy as np
from annotated_types import Ge, Gt, Le

import mirost
from mirost import Problem, Spectra
from mirost_nmr.layers import with_own_names

Range = tuple[float, float]

_SOLVENTS = {  # their ¹H shifts, with some room
    "water": (4.6, 4.9),
    "chloroform": (7.24, 7.29),
    "DMSO": (2.48, 2.53),
    "TMS, TSP or DSS": (-0.15, 0.1),
}


class Discard:
    """Transport along the axis that may discard mass, after each component has been aligned.

    The values are shares of the mixture's area. With the layer `unexplained` they sum to 1. The
    other layers are their `interval`; `molar` and `molar_interval` if the protons are known;
    `shift`, `overall_shift` and `unexplained_ranges`; and the curves `ppm`, `mixture` and `fit`.

    Options:
        exclude: Ranges of the mixture's ppm to leave out, as in [[4.6, 5.0], [-0.1, 0.1]].
        price: The cost of discarding mass, in ppm. A peak moves up to twice this far to a partner.
        reach: How far all components may be moved together, then each alone, and then each of
            their multiplets, in ppm. With 0, nothing is moved.
        search: How far off the mixture's reference may be, in ppm.
        resolution: The width of a bin, in ppm. A wide axis gets wider bins, 32,000 at the most.
        response: The relative standard error of each compound's signal for a mole of protons,
            which no fit can show. It widens the intervals.
        retry: Where much is unexplained, try a stretched axis and twice the reach.
        baseline: The highest degree of the baseline's polynomial; 0 is flat.
    """

    def __init__(
        self,
        *,
        exclude: list[Range] | Range | None = None,
        price: Annotated[float, Gt(0)] = 0.12,
        reach: Annotated[float, Ge(0)] = 0.1,
        search: Annotated[float, Ge(0)] = 5.0,
        resolution: Annotated[float, Gt(0)] = 0.004,
        response: Annotated[float, Ge(0), Le(1)] = 0.04,
        retry: bool = True,
        baseline: Annotated[int, Ge(0), Le(20)] = 0,
    ) -> None:
        self._peaks = mirost.unmixers.Peaks(
            exclude=exclude,
            price=price,
            reach=reach,
            retry=retry,
            search=search,
            resolution=resolution,
            baseline=baseline,
            uncertainty=response,
            suspects=_SOLVENTS,
        )

    def __call__(self, problem: Problem) -> Callable[[Spectra], dict[str, np.ndarray]]:
        solve: Any = self._peaks(problem)
        return lambda spectra: with_own_names(solve(spectra))
