"""Scores of drum hits."""

from __future__ import annotations

from typing import Annotated

import numpy as np
from annotated_types import Gt

from mirost.core.options import checked_options
from mirost.evaluators.counts import f_measure
from mirost.notes import Notes
from mirost.notes.parts import KIT, is_drum

_MAIN = ("kick", "snare", "hihat")


@checked_options
class Drums:
    """F1 of the hits of each kind of drum, and as "drums_f1" of kick, snare and hi-hat together.

    Notes without parts are all taken for hits.

    Options:
        onset_tolerance: How far a hit may lie from the reference's, in seconds.
    """

    takes = Notes
    drums = True

    def __init__(self, *, onset_tolerance: Annotated[float, Gt(0)] = 0.05) -> None:
        self.onset_tolerance = onset_tolerance

    def __call__(self, reference: Notes, estimate: Notes) -> dict[str, float]:
        from mir_eval.util import match_events

        pair = [one if one.part is None else one[is_drum(one)] for one in (reference, estimate)]
        counts = {}
        for name, keys in KIT.items():
            wanted, found = (one.onset[np.isin(one.midi, keys)] for one in pair)
            hits = len(match_events(wanted, found, self.onset_tolerance))
            counts[name] = hits, len(wanted), len(found)
        scores = f_measure("drums", *np.sum([counts[name] for name in _MAIN], axis=0).tolist())
        for name, count in counts.items():
            if any(count):  # a drum that neither side has would lower the mean over files
                scores |= f_measure(name, *count)
        return scores
