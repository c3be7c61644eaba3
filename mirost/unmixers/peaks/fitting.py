"""One mixture's fit: its reference, its baseline, the alignment and the transport."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mirost.core.problem import Problem
from mirost.core.resampling import cell_edges, rebin
from mirost.errors import RecipeError
from mirost.unmixers.peaks import levelling
from mirost.unmixers.peaks.align.components import find_shifts
from mirost.unmixers.peaks.align.multiplets import settle
from mirost.unmixers.peaks.align.reference import find_reference
from mirost.unmixers.peaks.bins import Bins
from mirost.unmixers.peaks.explain import explain
from mirost.unmixers.peaks.flow import Fit
from mirost.unmixers.peaks.library import Component, outside
from mirost.unmixers.peaks.scales import Scales

_EVERYWHERE = (-np.inf, np.inf)


@dataclass(frozen=True, eq=False)
class Fitted:
    """A `fit`, on some `bins`, of the `mixture` above its `baseline` by the aligned `components`.

    Those have an area of 1: they are the `library`'s spectra over their `sizes`, moved by `shifts`.
    """

    bins: Bins
    mixture: np.ndarray
    baseline: np.ndarray
    library: Sequence[Component]
    sizes: np.ndarray
    shifts: np.ndarray
    components: np.ndarray
    fit: Fit

    @property
    def whole(self) -> float:
        """The mixture's area, explained or not."""
        return float(self.fit.amounts.sum() + self.fit.discarded) or 1.0

    @property
    def scales(self) -> np.ndarray:
        """The factor by which each of the library's spectra enters the fit."""
        return self.fit.amounts / self.sizes

    @property
    def overall_shift(self) -> float:
        """The median of the shifts, weighted by area."""
        if not self.fit.amounts.any():
            return 0.0
        return float(np.quantile(self.shifts, 0.5, weights=self.fit.amounts, method="inverted_cdf"))

    def curve(self, axis: np.ndarray, exclude: np.ndarray) -> np.ndarray:
        """The baseline and the moved components on the mixture's points. NaN is not fitted."""
        bins = self.bins
        curve = np.interp(axis, bins.centres[bins.used], self.baseline[bins.used] / bins.width)
        for one, shift, scale in zip(self.library, self.shifts, self.scales, strict=True):
            curve += scale * rebin(one.axis + shift, one.intensity, axis)
        return np.where(outside(cell_edges(axis), exclude) & bins.in_stretch(axis), curve, np.nan)


@dataclass(frozen=True, eq=False)
class Fitter:
    """All that the mixtures of one input share. The `library` is as it was measured."""

    problem: Problem
    library: Sequence[Component]
    scales: Scales
    exclude: np.ndarray
    price: float

    def __call__(self, spectrum: Component) -> Fitted:
        highest = self.scales.baseline
        offset = self._reference(spectrum)
        bins = self._bins(self._measured_stretch(offset))
        reach, binned = self._reach(bins), bins.of(spectrum)

        mixture = binned - levelling.first_baseline(spectrum, bins, highest)
        library, sizes = self._peaks(offset, highest)
        components = bins.of_all(library, offset) / sizes
        moves = find_shifts(mixture, components, bins.baselines(highest), reach)
        shifts = offset + bins.width * moves

        as_measured, _ = self._peaks(offset, 0)
        degree = levelling.lowest_degree(bins, binned, bins.of_all(as_measured, shifts), highest)
        mixture = binned - levelling.first_baseline(spectrum, bins, degree)
        library, sizes = self._peaks(offset, degree)
        baselines = bins.baselines(degree)
        components = settle(mixture, bins.of_all(library, shifts) / sizes, baselines, reach)
        components *= bins.used[:, None]

        fit = explain(self.problem, bins, mixture, components, baselines, self.price)
        mixture -= baselines @ fit.baseline
        surplus = fit.surplus + levelling.beyond_the_stretch(spectrum, bins, highest)
        residual = self._bins(_EVERYWHERE).of(spectrum) - components @ fit.amounts
        fit = fit._replace(surplus=levelling.without_noise(surplus, residual))
        return Fitted(bins, mixture, binned - mixture, library, sizes, shifts, components, fit)

    def _reference(self, spectrum: Component) -> float:
        """How far the whole mixture lies from the library, if that is beyond the reach."""
        bins, degree = self._bins(_EVERYWHERE), self.scales.baseline
        if not (reach := self._reach(bins)):
            return 0.0
        mixture = bins.of(spectrum) - levelling.first_baseline(spectrum, bins, degree)
        library, sizes = self._peaks(0, degree)
        far = round(self.scales.search / bins.width)
        return bins.width * find_reference(mixture, bins.of_all(library, 0) / sizes, reach, far)

    def _peaks(self, offset: float, degree: int) -> tuple[list[Component], np.ndarray]:
        """The components less baselines and excluded ranges, and their areas on the axis."""
        # The ranges are the mixture's, and lie elsewhere in a library that is off.
        ranges, ends = self.exclude - offset, self.problem.axis[[0, -1]] - offset
        kept = [one.without_baseline(degree).without(ranges) for one in self.library]
        sizes = np.array([one.area(*ends) for one in kept])
        return kept, np.where(sizes > 0, sizes, np.inf)  # so that one with no peaks gets nothing

    def _measured_stretch(self, offset: float) -> tuple[float, float]:
        """Where the library was measured. What lies beyond would only drag the baseline."""
        low = min(one.axis[0] for one in self.library) + offset
        high = max(one.axis[-1] for one in self.library) + offset
        return low - self.scales.reach, high + self.scales.reach

    def _bins(self, stretch: tuple[float, float]) -> Bins:
        bins = Bins(self.problem.axis, self.scales.resolution, self.exclude, stretch)
        if bins.used.sum() < self.scales.baseline + 2:
            low, high = bins.stretch
            raise RecipeError(
                f"unmixer.exclude and unmixer.resolution leave nothing of the mixture, from "
                f"{low:g} to {high:g}; give the ranges to leave out, not those to keep."
            )
        return bins

    def _reach(self, bins: Bins) -> int:
        return round(self.scales.reach / bins.width)
