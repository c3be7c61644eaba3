"""Scores of beats and downbeats."""

from __future__ import annotations

import warnings
from typing import Annotated

from annotated_types import Gt

from mirost.core.options import checked_options
from mirost.core.results import take
from mirost.errors import MirostError
from mirost.notes import Notes
from mirost.notes.beats import Beats


@checked_options
class BeatScores:
    """mir_eval's F-measure and continuity of the beats and of the downbeats, none trimmed.

    `cmlt` is the share tracked continuously; `amlt` also allows double, half and offbeats.

    Options:
        tolerance: How far a beat may be from the true one, in seconds.
    """

    takes = Beats
    refiners = ("beats",)

    def __init__(self, *, tolerance: Annotated[float, Gt(0)] = 0.07) -> None:
        self.tolerance = tolerance

    def __call__(self, reference: Beats | Notes, estimate: Beats | Notes) -> dict[str, float]:
        from mir_eval import beat

        true, found = take(Beats, reference, "The reference"), take(Beats, estimate, "The estimate")
        pairs = {"beat": (true.time, found.time), "downbeat": (true.downbeats, found.downbeats)}
        scores = {}
        for name, pair in pairs.items():
            try:
                with warnings.catch_warnings(action="ignore"):  # that too few beats score 0
                    scores[f"{name}_f1"] = float(beat.f_measure(*pair, self.tolerance))
                    _, cmlt, _, amlt = beat.continuity(*pair)
            except ValueError as error:
                raise MirostError(f"mir_eval cannot score these beats: {error}.") from None
            scores |= {f"{name}_cmlt": float(cmlt), f"{name}_amlt": float(amlt)}
        return scores
