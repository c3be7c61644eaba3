"""Scores of chords."""

from __future__ import annotations

import warnings

import numpy as np

from mirost.core.results import take
from mirost.errors import MirostError
from mirost.notes import Notes
from mirost.notes.chords import Chords
from mirost.notes.harmony import NO_CHORD, UNKNOWN


class ChordScores:
    """All of `mir_eval.chord`: the share of time in which the chord is right, in several senses.

    `majmin` compares major and minor triads, `sevenths` their sevenths too, and `root` the roots.
    `seg` is how well the changes agree. Where the reference has "X", nothing is counted.
    """

    takes = Chords
    headline = ("majmin", "sevenths", "root", "seg")
    refiners = ("beats", "key", "chords")

    def __call__(self, reference: Chords | Notes, estimate: Chords | Notes) -> dict[str, float]:
        from mir_eval import chord

        true = _without_gaps(take(Chords, reference, "The reference"), UNKNOWN)
        found = _without_gaps(take(Chords, estimate, "The estimate"), NO_CHORD)
        if not true[1]:
            raise MirostError("The reference has no chords, so there is nothing to score.")
        try:
            with warnings.catch_warnings(action="ignore"):  # that a measure has nothing to count
                scores = chord.evaluate(*true, *found)
        except (ValueError, chord.InvalidChordException) as error:
            raise MirostError(f"mir_eval cannot score these chords: {error}.") from None
        return {name: float(scores[name]) for name in (*self.headline, *scores)}


def _without_gaps(chords: Chords, filler: str) -> tuple[np.ndarray, list[str]]:
    """Intervals and labels as mir_eval wants them: each starts exactly where the last has ended."""
    changes = chords.changes(filler)
    times = [time for time, _ in changes]
    return np.column_stack([times[:-1], times[1:]]), [label for _, label in changes[:-1]]
