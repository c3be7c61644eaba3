"""The unmixer: align the components, then transport the mixture onto them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Annotated

import numpy as np
from annotated_types import Ge, Gt, Le

from mirost import MirostError, Problem, RecipeError, Spectra
from mirost_nmr.align.components import find_shifts
from mirost_nmr.align.multiplets import settle
from mirost_nmr.align.reference import find_reference
from mirost_nmr.areas import areas, baseline
from mirost_nmr.bins import Bins
from mirost_nmr.diagnosis import RANGES, Complaint, diagnose, report, unexplained_ranges
from mirost_nmr.explain import explain
from mirost_nmr.intervals import covariance, shares

MAX_STEPS = 250

Layers = dict[str, np.ndarray]
Range = tuple[float, float]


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
        resolution: The width of a bin, in ppm. A wide axis gets wider bins, 8000 at the most.
        response: The relative standard error of each compound's signal for a mole of protons,
            which no fit can show. It widens the intervals.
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
    ) -> None:
        if reach > MAX_STEPS * resolution:
            raise RecipeError(
                f"A reach of {reach:g} is over the limit of {MAX_STEPS} bins; lower it, or raise "
                "the unmixer's resolution."
            )
        self.exclude = np.sort(np.reshape(exclude or [], (-1, 2)))
        self.price, self.reach, self.search = price, reach, search
        self.resolution, self.response = resolution, response

    def __call__(self, problem: Problem) -> Callable[[Spectra], Layers]:
        bins = Bins(problem, self.resolution, self.exclude)

        def solve(spectra: Spectra) -> Layers:
            fits, complaints = zip(*(self._fit(bins, one) for one in spectra.values.T), strict=True)
            report(complaints, spectra.labels)
            return {name: np.stack([fit[name] for fit in fits], axis=-1) for name in fits[0]}

        return solve

    def _fit(self, bins: Bins, spectrum: np.ndarray) -> tuple[Layers, list[Complaint]]:
        problem, used = bins.problem, bins.used
        if not np.ptp(spectrum) > 0:
            raise MirostError("The mixture's spectrum is flat; check that it is the right file.")
        level = baseline(problem.axis, spectrum)
        mixture = areas(problem.axis, spectrum - level, bins.edges) * used
        reach = round(self.reach / bins.width)
        far = round(self.search / bins.width) if reach else 0
        offset = bins.width * find_reference(mixture, bins.components(0, 0), reach, far)
        sizes = bins.sizes(offset)
        shifts = offset + bins.width * find_shifts(mixture, bins.components(offset, offset), reach)
        components = settle(mixture, bins.components(shifts, offset) / sizes, reach) * used[:, None]
        fit = explain(mixture, components, bins.tolls, self.price, used)
        mixture -= fit.baseline * used

        spread = covariance(mixture, components, fit, self.response)
        values, interval = shares(fit.amounts, spread, rest=fit.discarded)
        overall = _weighted_median(shifts, fit.amounts)
        ranges = unexplained_ranges(bins.centres, fit)
        layers = {
            "values": values,
            "interval": interval,
            "unexplained": 1 - values.sum(),
            "unexplained_ranges": np.r_[ranges, np.full((RANGES - len(ranges), 3), np.nan)],
            "shift": np.where(fit.amounts > 0, shifts, 0),
            "overall_shift": np.array(overall),
            "ppm": problem.axis,
            "mixture": spectrum,
            "fit": bins.curve(shifts, offset, fit.amounts / sizes)
            + level
            + fit.baseline / bins.width,
        }
        if (protons := problem.templates.attributes.get("protons")) is not None:
            layers["molar"], layers["molar_interval"] = shares(fit.amounts, spread, 1 / protons)
        complaints = [*diagnose(bins.centres, mixture, components, problem.templates.names, fit)]
        if abs(overall) > self.reach:
            message = (
                f"The mixture lies {overall:+.2f} ppm from the library, and is unmixed so; check "
                "the reference of each."
            )
            complaints.insert(0, Complaint("reference", abs(overall), message))
        return layers, complaints


def _weighted_median(values: np.ndarray, weights: np.ndarray) -> float:
    if not weights.any():
        return 0.0
    return float(np.quantile(values, 0.5, weights=weights, method="inverted_cdf"))
