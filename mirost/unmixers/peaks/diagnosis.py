"""Saying where a fit is poor, and what the likely cause is."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mirost.core.problem import Problem
from mirost.errors import MirostWarning
from mirost.mixtures.ranges import decimals, describe
from mirost.unmixers.peaks.blurring import blur
from mirost.unmixers.peaks.explain import SPREAD
from mirost.unmixers.peaks.fitting import Fitted

RANGES = 5  # the most that are reported

_POOR = 0.05  # of the area
_UNEXPLAINED = 0.03  # complete libraries leave about 0.01
_SLIGHT = 0.005  # of the area: less is not worth a range
_BROAD = 500  # bins; no group of peaks is so wide

Suspects = Mapping[str, tuple[float, float]]


class Complaint(NamedTuple):
    cause: str
    size: float
    message: str


def unexplained_ranges(fitted: Fitted) -> np.ndarray:
    """Where the mixture has more than the fit, largest first, as rows of from, to and share."""
    from scipy.ndimage import find_objects, label

    places, mass = fitted.bins.centres, blur(fitted.fit.surplus, SPREAD / 4)
    runs = [run for (run,) in find_objects(label(mass > 0.03 * mass.max())[0])]
    rows = [(places[run][0], places[run][-1], mass[run].sum() / fitted.whole) for run in runs]
    rows = sorted((row for row in rows if row[2] >= _SLIGHT), key=lambda row: -row[2])
    return np.reshape(rows[:RANGES], (-1, 3))


def diagnose(
    problem: Problem, fitted: Fitted, reach: float, suspects: Suspects
) -> Iterator[Complaint]:
    """What is wrong with a fit, if anything."""
    fit, places, digits = fitted.fit, fitted.bins.centres, decimals(SPREAD * fitted.bins.width)

    def spelt(place: float, sign: str = "") -> str:
        return f"{place:{sign}z.{digits}f} {problem.unit}".strip()

    if abs(shift := fitted.overall_shift) > reach:
        yield Complaint(
            "reference",
            abs(shift),
            f"The mixture lies {spelt(shift, '+')} from the library, and is unmixed so; check the "
            "reference of each.",
        )
    smooth = blur(fitted.mixture, SPREAD / 4)
    noise = np.median(np.abs(smooth - blur(smooth, SPREAD))[fitted.bins.used])
    dips = (-smooth - 3 * noise).clip(0)
    if (share := dips.sum() / max(smooth.clip(0).sum(), 1e-300)) > _POOR:
        yield Complaint(
            "dips",
            share,
            f"The mixture dips below its baseline by {share:.0%} of its area, most near "
            f"{spelt(places[dips.argmax()])}, so the proportions are unsure; correct its phase or "
            "its baseline, or leave that range out with unmixer.exclude.",
        )
        return
    if (share := fit.discarded / fitted.whole) > _UNEXPLAINED:
        ranges = unexplained_ranges(fitted)
        where = f", at {describe(ranges, problem.unit)}" if len(ranges) else ""
        message = f"The library leaves {share:.0%} of the mixture's area unexplained{where}; "
        yield Complaint("unexplained", share, message + _remedy(fitted, ranges, share, suspects))
    lack = blur(fit.lack, SPREAD / 4)
    # What the mixture lacks of its mere baseline is noise.
    by_component = np.minimum(lack[:, None], blur(fitted.components * fit.amounts, 2).clip(0))
    if (share := min(lack.sum(), by_component.sum()) / fitted.whole) > _POOR:
        name = problem.templates.names[int(np.argmax(lack @ (fitted.components * fit.amounts)))]
        yield Complaint(
            "lack",
            share,
            f"The mixture lacks {share:.0%} of the fitted area, most near "
            f"{spelt(places[lack.argmax()])} in '{name}'; if that peak is a solvent's or an "
            "impurity's, leave it out with unmixer.exclude, or else check that spectrum.",
        )


def _remedy(fitted: Fitted, ranges: np.ndarray, share: float, suspects: Suspects) -> str:
    bins = fitted.bins
    if ranges[:, 2].sum() < share / 2 or ranges[0, 1] - ranges[0, 0] > _BROAD * bins.width:
        return (
            "so scattered a surplus is likely a curved baseline or noise, to be corrected first, "
            "or a missing compound with many peaks."
        )
    low, high, largest = ranges[0]
    within = (bins.centres >= low) & (bins.centres <= high)
    top = bins.centres[np.argmax(np.where(within, fitted.fit.surplus, 0))]
    for suspect, (start, end) in suspects.items():
        if start <= top <= end and largest > share / 2:
            digits = decimals(SPREAD * bins.width)
            wider = f"{2 * low - high:z.{digits}f}, {2 * high - low:z.{digits}f}"
            return f"if that is {suspect}, leave it out with --set 'unmixer.exclude=[[{wider}]]'."
    if not bins.in_stretch(top):
        return "the library was not measured there, so the components' ratios hold without it."
    if share > 0.8:
        return "check that the library is this mixture's, and that both have the same reference."
    return "a compound is likely missing from it, so add that, or use unmixer.exclude there."


def report(complaints: Sequence[Sequence[Complaint]], labels: Sequence[str] | None) -> None:
    """Warn once of each cause, by the spectrum in which it is worst."""
    by_cause: dict[str, list[tuple[Complaint, int]]] = {}
    for number, found in enumerate(complaints):
        for complaint in found:
            by_cause.setdefault(complaint.cause, []).append((complaint, number))
    for cases in by_cause.values():
        worst, number = max(cases)
        message = worst.message
        if labels is not None and len(complaints) > 1:
            others = f" and {len(cases) - 1} more" if len(cases) > 1 else ""
            message = f"In '{labels[number]}'{others}: {message}"
        warnings.warn(message, MirostWarning, stacklevel=2)
