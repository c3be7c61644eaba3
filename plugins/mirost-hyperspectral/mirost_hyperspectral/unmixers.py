"""Pixels to abundances."""

from __future__ import annotations

import warnings
from typing import Annotated, Any

import numpy as np
from annotated_types import Gt, Le

import mirost
from mirost import MirostError, MirostWarning, Problem, Spectra
from mirost_hyperspectral.diagnosis import check_fit
from mirost_hyperspectral.least_squares import LARGE, nonnegative, on_simplex
from mirost_hyperspectral.materials import OTHER_SCALE
from mirost_hyperspectral.pixels import Layers, Solver, known_templates, pixel_solver, sample_pixels
from mirost_hyperspectral.resample import band_spacing, interpolate
from mirost_hyperspectral.shift import find_shift


class Nnls:
    """Non-negative least squares, scaled to sum to 1, so that a pixel's brightness is free."""

    def __call__(self, problem: Problem) -> Solver:
        templates, pixels = _sample(problem)
        check_fit(problem, templates, pixels)
        return pixel_solver(problem, templates, _nnls)


class Recalibrated:
    """Estimate one shift of the wavelengths for the whole scene, then unmix as `nnls` does.

    The layer `shift` is what had to be added to the scene's wavelengths.

    Options:
        reach: The largest shift that is tried, in bands.
    """

    def __init__(self, *, reach: Annotated[float, Gt(0), Le(50)] = 6.0) -> None:
        self.reach = reach

    def __call__(self, problem: Problem) -> Solver:
        templates, pixels = _sample(problem)
        covered = np.isfinite(templates).all(axis=1)
        axis, known = problem.axis[covered], templates[covered]
        few = pixels[:, : 24 if known.shape[1] >= LARGE else None]  # each is fitted 40 times
        shift = find_shift(axis, known, few[covered], self.reach) if pixels.size else 0.0
        if shift:
            templates = interpolate(axis, known, problem.axis + shift)
            self._report(shift, shift / band_spacing(axis), problem.unit)
        check_fit(problem, templates, pixels)
        fit = pixel_solver(problem, templates, _nnls)

        def solve(spectra: Spectra) -> Layers:
            return fit(spectra) | {"shift": np.full(len(spectra), shift, np.float32)}

        return solve

    def _report(self, shift: float, bands: float, unit: str) -> None:
        if abs(bands) < 0.5:
            return
        size = f"{bands:+.1f} bands" + ("" if unit == "band" else f" ({shift:+.3g} {unit})")
        message = f"The scene fits the library best with its wavelengths moved by {size}"
        if abs(bands) > 0.98 * self.reach:
            message += ", the most that was tried; check the library, or raise unmixer.reach."
        else:
            message += ", and is unmixed so; --set unmixer=nnls trusts them as they are."
        warnings.warn(message, MirostWarning, stacklevel=2)


class Fcls:
    """Fully constrained least squares: the amounts must sum to 1, so shade counts as misfit."""

    def __call__(self, problem: Problem) -> Solver:
        templates, pixels = _sample(problem)
        ratio = np.nanmean(templates) / np.nanmean(pixels) if pixels.size else 1
        if not 1 / OTHER_SCALE < ratio < OTHER_SCALE:
            raise MirostError(
                f"The library is {ratio:.3g} times as bright as the scene, and FCLS needs them on "
                "one scale; give the divisor, as in --set dictionary.scale=10000."
            )
        check_fit(problem, templates, pixels, on_simplex)
        return pixel_solver(problem, templates, lambda known, pixels, _: on_simplex(known, pixels))


class Transport:
    """Entropic transport of each pixel onto a mixture of the spectra, under the recipe's cost.

    Negative reflectances count as 0.

    Options:
        entropy: Blurs moves whose costs differ by about this much.
        iterations: The most rounds for a pixel.
        tolerance: A pixel is done once it misses the conditions of the optimum by this little.
    """

    def __init__(
        self,
        *,
        entropy: Annotated[float, Gt(0)] = 10.0,
        iterations: Annotated[int, Gt(0)] = 10_000,
        tolerance: Annotated[float, Gt(0)] = 1e-4,
    ) -> None:
        self.settings: dict[str, Any] = {
            "entropy": entropy,
            "iterations": iterations,
            "tolerance": tolerance,
        }

    def __call__(self, problem: Problem) -> Solver:
        costs, (library, sample) = problem.costs(problem.axis), _sample(problem)
        check_fit(problem, library, sample)

        def fit(templates: np.ndarray, pixels: np.ndarray, bands: np.ndarray) -> np.ndarray:
            templates, prices = templates.clip(0), costs[np.ix_(bands, bands)]
            mass = mirost.entropic_ot(pixels.clip(0), templates, prices, **self.settings)
            # A bright material carries more of the mass than of the area.
            return mass / templates.sum(axis=0)[:, None]

        return pixel_solver(problem, library, fit)


def _sample(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """The library, and some of the scene's pixels."""
    return known_templates(problem), sample_pixels(problem.blocks())


def _nnls(templates: np.ndarray, pixels: np.ndarray, bands: np.ndarray) -> np.ndarray:
    return nonnegative(templates, pixels)
