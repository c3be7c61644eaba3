"""What the model of beats is asked about each event, and how it is given a metre."""

from __future__ import annotations

import numpy as np

from mirost.notes.beats import Metre

METRES = tuple(map(Metre.parse, ["2/4", "3/4", "4/4", "2/2", "3/8", "6/8", "9/8", "12/8"]))
PERIODS = 0.18 * 2 ** (np.arange(33) / 8)  # seconds
SWAYS = 0.004 * 2.0 ** np.arange(7)  # mean changes of the log period from one beat to the next
PHASES = 12
_STEADY = 0.014  # the most sway

# The questions that the network answers for each event, and how many answers each has.
HEADS = {
    "role": 3,  # between beats, on a beat, on a downbeat
    "phase": PHASES,  # how far through its beat
    "count": 9,  # which beat of 2, of 3 or of 4
    "period": len(PERIODS),
    "metre": len(METRES),
    "sway": len(SWAYS),
    "pulse": 2,  # without one, with one
}

Answers = dict[str, np.ndarray]


def is_steady(answers: Answers) -> bool:
    """Whether the music keeps time as a band does, with no rubato."""
    return bool(np.exp(np.mean(answers["sway"] @ np.log(SWAYS))) < _STEADY)


def nearest_metre(metre: Metre) -> int | None:
    """The index of the known metre that is counted like this one."""
    if metre in METRES:
        return METRES.index(metre)
    counted = [(one.beats, one.compound) for one in METRES]
    wanted = metre.beats, metre.compound
    return counted.index(wanted) if wanted in counted else None


def with_metre(features: np.ndarray, metre: Metre | None) -> np.ndarray:
    """The features, followed by the hint of a metre or by zeros."""
    hint = np.zeros((len(features), len(METRES)), np.float32)
    if metre and (index := nearest_metre(metre)) is not None:
        hint[:, index] = 2
    return np.hstack([features, hint])
