"""Unmixing spectra of peaks: align the components, then transport the mixture onto them."""

from __future__ import annotations

import warnings
from typing import Annotated

import numpy as np
from annotated_types import Ge, Gt, Le

from mirost.core.data import Spectra
from mirost.core.options import checked_options
from mirost.core.problem import Problem
from mirost.core.stages import Solver
from mirost.errors import MirostWarning, RecipeError
from mirost.unmixers.peaks.diagnosis import RANGES, Complaint, diagnose, report, unexplained_ranges
from mirost.unmixers.peaks.fitting import Fitted, Fitter
from mirost.unmixers.peaks.intervals import covariance, shares
from mirost.unmixers.peaks.library import Component, measured_components
from mirost.unmixers.peaks.moves import usual_cost
from mirost.unmixers.peaks.retrying import retried
from mirost.unmixers.peaks.scales import Scales, natural_scales
from mirost.unmixers.peaks.stretching import stretched

MAX_STEPS = 250  # bins in the reach

Layers = dict[str, np.ndarray]
Range = tuple[float, float]


@checked_options
class Peaks:
    """Transport along the axis that may discard mass, after each component has been aligned.

    The values are shares of the mixture's area above its baseline. With the layer `unexplained`
    they sum to 1. The other layers are their `interval`; each component's `scale` and `shift`;
    `amount` and `amount_interval` if the responses are known; `overall_shift` and
    `unexplained_ranges`; and the curves `axis`, `mixture` and `model`.

    Distances are in the axis's unit, and by default follow from the width of the library's peaks.

    Options:
        exclude: Ranges of the mixture's axis to leave out, as in [[2300, 2400], [650, 680]].
        price: The cost of discarding mass. By default, that of a move by one width. A peak moves
            to a partner if that costs less than twice the price.
        reach: How far all components may be moved together, then each alone, and then each of
            their groups of peaks. By default 1.5 widths. With 0, nothing is moved.
        retry: Where much is unexplained, try a stretched axis and twice the reach.
        search: How far off the mixture's whole axis may be. By default 20 widths.
        resolution: The width of a bin, by default a sixth of a peak's. There are 32,000 at most.
        baseline: The highest degree of the baseline's polynomial; 0 is flat. By default up to 8.
        uncertainty: The relative standard error of each component's response, which no fit can
            show. It widens the intervals.
        suspects: Common foreign peaks for the warnings to name, as in {CO2: [2300, 2400]}.
    """

    def __init__(
        self,
        *,
        exclude: list[Range] | Range | None = None,
        price: Annotated[float, Gt(0)] | None = None,
        reach: Annotated[float, Ge(0)] | None = None,
        retry: bool = True,
        search: Annotated[float, Ge(0)] | None = None,
        resolution: Annotated[float, Gt(0)] | None = None,
        baseline: Annotated[int, Ge(0), Le(20)] | None = None,
        uncertainty: Annotated[float, Ge(0), Le(1)] = 0.04,
        suspects: dict[str, Range] | None = None,
    ) -> None:
        self.exclude = np.sort(np.reshape(exclude or [], (-1, 2)))
        self.price, self.retry = price, retry
        self.reach, self.search, self.resolution, self.baseline = (
            reach,
            search,
            resolution,
            baseline,
        )
        self.uncertainty, self.suspects = uncertainty, suspects or {}

    def __call__(self, problem: Problem) -> Solver:
        library = measured_components(problem)
        scales = self._scales(problem, library)
        price = self.price or usual_cost(problem, scales.slip)
        fitter = Fitter(problem, library, scales, self.exclude, price)

        def solve(spectra: Spectra) -> Layers:
            each = [self._solve(fitter, intensity) for intensity in spectra.values.T]
            fits, complaints = zip(*each, strict=True)
            report(complaints, spectra.labels)
            return {name: np.stack([fit[name] for fit in fits], axis=-1) for name in fits[0]}

        return solve

    def _scales(self, problem: Problem, library: list[Component]) -> Scales:
        sticks = problem.templates.attributes.get("on sticks", False)
        given = {
            name: getattr(self, name) for name in ("reach", "search", "resolution", "baseline")
        }
        scales = natural_scales(problem.axis, library, sticks)
        scales = scales._replace(**{name: one for name, one in given.items() if one is not None})
        if scales.reach > MAX_STEPS * scales.resolution:
            raise RecipeError(
                f"A reach of {scales.reach:g} is over the limit of {MAX_STEPS} bins of "
                f"{scales.resolution:.3g}; lower it, or raise the unmixer's resolution."
            )
        return scales

    def _solve(self, fitter: Fitter, intensity: np.ndarray) -> tuple[Layers, list[Complaint]]:
        problem = fitter.problem
        spectrum = Component(problem.axis, intensity.astype(float))
        fitted, complaints = fitter(spectrum), list[Complaint]()
        self._check_exclusions(fitter, fitted)
        if self.retry:
            fitted, complaints = stretched(fitter, spectrum, fitted)
        if self.retry and not complaints:
            fitted, complaints = retried(fitter, spectrum, fitted)
        complaints += diagnose(problem, fitted, fitter.scales.reach, self.suspects)
        model = fitted.curve(problem.axis, self.exclude)
        curves = {"axis": problem.axis, "mixture": intensity, "model": model}
        return self._layers(problem, fitted) | curves, complaints

    def _layers(self, problem: Problem, fitted: Fitted) -> Layers:
        fit, known = fitted.fit, problem.templates.attributes
        spread = covariance(fitted.mixture, fitted.components, fit, self.uncertainty)
        values, interval = shares(fit.amounts, spread, rest=fit.discarded)
        ranges = unexplained_ranges(fitted)
        layers = {
            "values": values,
            "interval": interval,
            "scale": fitted.scales,
            "unexplained": np.array(max(1 - values.sum(), 0)),
            "unexplained_ranges": np.r_[ranges, np.full((RANGES - len(ranges), 3), np.nan)],
            "shift": np.where(fit.amounts > 0, fitted.shifts, 0),
            "overall_shift": np.array(fitted.overall_shift),
        }
        if (responses := known.get("responses")) is not None:
            per_area = (
                1 / responses if known.get("measure") == "area" else 1 / responses / fitted.sizes
            )
            layers["amount"], layers["amount_interval"] = shares(fit.amounts, spread, per_area)
        return layers

    def _check_exclusions(self, fitter: Fitter, fitted: Fitted) -> None:
        if not len(self.exclude):
            return
        templates, ends = fitter.problem.templates, fitter.problem.axis[[0, -1]]
        by_area = templates.attributes.get("measure") == "area"
        for name, one, size in zip(templates.names, fitter.library, fitted.sizes, strict=True):
            whole = one.without_baseline(fitter.scales.baseline).area(*ends)
            if whole > 0 and not 0.01 * whole < size < np.inf:
                raise RecipeError(
                    f"unmixer.exclude leaves no peak of '{name}'; narrow the ranges, or take it "
                    "out of the library."
                )
            if (
                by_area
                and templates.attributes.get("responses") is not None
                and size < 0.95 * whole
            ):
                message = (
                    f"unmixer.exclude leaves out {1 - size / whole:.0%} of the area of '{name}'; "
                    "give the response of only what is left."
                )
                warnings.warn(message, MirostWarning, stacklevel=2)
