"""The stretches of a score that were played straight through, and the time of each place."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mirost.refiners.align.following import ELSEWHERE, Route

_SHORTEST_STEP = 0.002  # seconds between two places of a score


class Passage(NamedTuple):
    """Rising `places` of the score, in its own seconds, and the `times` when they were played."""

    places: np.ndarray
    times: np.ndarray

    @classmethod
    def through(cls, places: np.ndarray, times: np.ndarray) -> Passage:
        """From the places and times of single notes. A place gets the median of its notes."""
        order = np.lexsort((times, places))
        places, firsts, counts = np.unique(places[order], return_index=True, return_counts=True)
        times = (times[order][firsts + (counts - 1) // 2] + times[order][firsts + counts // 2]) / 2
        # Where two places came out in the wrong order, they meet halfway.
        rising = (np.maximum.accumulate(times) + np.minimum.accumulate(times[::-1])[::-1]) / 2
        ramp = _SHORTEST_STEP * np.arange(len(times))
        return cls(places, np.maximum.accumulate(rising - ramp) + ramp)

    @property
    def pace(self) -> float:
        """The usual seconds of performance for a second of the score."""
        if len(self.places) < 2:
            return 1.0
        return float(np.ptp(self.times) / np.ptp(self.places))

    def time_of(self, places: np.ndarray) -> np.ndarray:
        """Between known places the tempo is steady, and beyond them it is the usual one."""
        beyond = places - np.clip(places, self.places[0], self.places[-1])
        return np.interp(places, self.places, self.times) + beyond * self.pace

    def place_of(self, times: np.ndarray) -> np.ndarray:
        """The inverse of `time_of`."""
        return Passage(self.times, self.places).time_of(times)


def find_passages(route: Route, times: np.ndarray, places: np.ndarray) -> list[Passage]:
    """Cut a route at its jumps. The strokes have these `times`, and the chords these `places`."""
    edges = [*np.flatnonzero(route.jumped), len(times)]
    passages: list[Passage] = []
    for first, end in pairwise(edges):
        if route.chords[first] == ELSEWHERE:
            continue
        chords, arrivals = np.unique(route.chords[first:end], return_index=True)
        passage = Passage.through(places[chords], times[first:end][arrivals])
        if passages and _goes_on(passages[-1], passage):
            passage = Passage(*map(np.concatenate, zip(passages.pop(), passage, strict=True)))
        passages.append(passage)
    return passages


def _goes_on(earlier: Passage, later: Passage) -> bool:
    """Whether the player took the time for what lies between, though it was not recognised."""
    skipped = later.places[0] - earlier.places[-1]
    waited = later.times[0] - earlier.times[-1]
    return bool(skipped > 0 and waited > 0.4 * skipped * earlier.pace)
