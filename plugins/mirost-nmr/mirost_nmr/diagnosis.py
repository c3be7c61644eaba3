"""Saying where a fit is poor, and what the likely cause is."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mirost import MirostWarning
from mirost_nmr.areas import blur
from mirost_nmr.explain import SPREAD
from mirost_nmr.flow import Fit

RANGES = 5  # the most that are reported

_POOR = 0.05  # of the area
_UNEXPLAINED = 0.03  # complete libraries leave about 0.01
_SLIGHT = 0.005  # of the area: less is not worth a range
_BROAD = 2.0  # ppm; no multiplet is so wide
_SOLVENTS = {  # their ¹H shifts, with some room
    "water": (4.6, 4.9),
    "chloroform": (7.24, 7.29),
    "DMSO": (2.48, 2.53),
    "TMS, TSP or DSS": (-0.15, 0.1),
}


class Complaint(NamedTuple):
    cause: str
    size: float
    message: str


def find_ranges(ppm: np.ndarray, mass: np.ndarray, whole: float) -> np.ndarray:
    """The stretches that hold most of a blurred mass, largest first, as rows of from, to, share."""
    from scipy.ndimage import find_objects, label

    runs = [run for (run,) in find_objects(label(mass > 0.03 * mass.max())[0])]
    rows = [(ppm[run][0], ppm[run][-1], mass[run].sum() / whole) for run in runs]
    rows = sorted((row for row in rows if row[2] >= _SLIGHT), key=lambda row: -row[2])
    return np.reshape(rows[:RANGES], (-1, 3))


def unexplained_ranges(ppm: np.ndarray, fit: Fit) -> np.ndarray:
    """Where the mixture has more than the fit, as in `find_ranges`."""
    whole = fit.amounts.sum() + fit.discarded
    return find_ranges(ppm, blur(fit.surplus, SPREAD / 4), whole or 1)


def describe(ranges: np.ndarray, joint: str = ", ") -> str:
    """As in "3.01 to 3.07 ppm (11%), 4.02 to 4.08 ppm (7%)", without rows of NaN."""
    rows = ranges[np.isfinite(ranges).all(axis=1)]
    return joint.join(f"{low:z.2f} to {high:z.2f} ppm ({share:.0%})" for low, high, share in rows)


def diagnose(
    ppm: np.ndarray, mixture: np.ndarray, components: np.ndarray, names: Sequence[str], fit: Fit
) -> Iterator[Complaint]:
    """What is wrong with a fit, if anything. The mixture comes without its baseline."""
    whole = fit.amounts.sum() + fit.discarded or 1
    smooth = blur(mixture, SPREAD / 4)
    noise = np.median(np.abs(smooth - blur(smooth, SPREAD)))
    dips = (-smooth - 3 * noise).clip(0)
    if (share := dips.sum() / max(smooth.clip(0).sum(), 1e-300)) > _POOR:
        yield Complaint(
            "phase",
            share,
            f"The mixture dips below its baseline by {share:.0%} of its area, most near "
            f"{ppm[dips.argmax()]:z.2f} ppm, so the proportions are unsure; correct its phase and "
            "baseline, or leave out a suppressed solvent with unmixer.exclude.",
        )
        return
    if (share := fit.discarded / whole) > _UNEXPLAINED:
        ranges = unexplained_ranges(ppm, fit)
        where = f", at {describe(ranges)}" if len(ranges) else ""
        message = f"The library leaves {share:.0%} of the mixture's area unexplained{where}; "
        yield Complaint("unexplained", share, message + _remedy(ppm, ranges, share, fit))
    lack = blur(fit.lack, SPREAD / 4)
    if (share := lack.sum() / whole) > _POOR:
        name = names[int(np.argmax(lack @ (components * fit.amounts)))]
        yield Complaint(
            "lack",
            share,
            f"The mixture lacks {share:.0%} of the fitted area, most near "
            f"{ppm[lack.argmax()]:z.2f} ppm in '{name}'; if that peak is a solvent's, leave it out "
            "with unmixer.exclude, or else check that spectrum.",
        )


def _remedy(ppm: np.ndarray, ranges: np.ndarray, share: float, fit: Fit) -> str:
    if ranges[:, 2].sum() < share / 2 or ranges[0, 1] - ranges[0, 0] > _BROAD:
        return "so wide a surplus is likely a curved baseline or noise, to be corrected first."
    low, high, largest = ranges[0]
    top = ppm[np.argmax(np.where((ppm >= low) & (ppm <= high), fit.surplus, 0))]
    for solvent, (start, end) in _SOLVENTS.items():
        if start <= top <= end and largest > share / 2:
            return (
                f"if that is {solvent}, leave it out with --set "
                f"'unmixer.exclude=[[{2 * low - high:z.2f}, {2 * high - low:z.2f}]]'."
            )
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
