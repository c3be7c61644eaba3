"""Better times for notes whose start was heard only vaguely, from their chord and the tempo."""

from __future__ import annotations

import numpy as np

from mirost.refiners.align.passages import Passage

# Standard deviations, in seconds.
_CLEAR, _VAGUE = 0.01, 0.1  # of a start that was heard with certainty, and more for one with none
_IN_A_CHORD = 0.03  # of a note from its chord
_RUBATO = 0.1  # of a chord from a steady tempo, for each second to its neighbours

_CERTAIN = 0.9  # the odds of a start that stays where it was heard
_ROUNDS = 4


def settle(places: np.ndarray, onsets: np.ndarray, odds: np.ndarray) -> tuple[Passage, np.ndarray]:
    """Weigh each heard onset, by the `odds` of a start there, against when the note was due."""
    error = _CLEAR + _VAGUE * (1 - odds)
    known, times = Passage.through(places, onsets)
    chord = np.searchsorted(known, places)
    for _ in range(_ROUNDS):
        # A note far from its chord is likely to be a wrong match, and counts for less.
        strays = (onsets - times[chord]) / _IN_A_CHORD
        weights = 1 / (error**2 + _IN_A_CHORD**2) / (1 + strays**2)
        steady, firmness = _steady(known, times)
        total = np.bincount(chord, weights * onsets) + firmness * steady
        times = total / (np.bincount(chord, weights) + firmness)
    trust = _IN_A_CHORD**2 / (_IN_A_CHORD**2 + error**2)
    trust = np.maximum(trust, odds > _CERTAIN)
    return Passage.through(known, times), times[chord] + trust * (onsets - times[chord])


def _steady(places: np.ndarray, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each chord's time at a steady tempo between its neighbours, and the weight of that guess."""
    steady, firmness = times.copy(), np.zeros(len(times))
    share = (places[1:-1] - places[:-2]) / (places[2:] - places[:-2])
    span = times[2:] - times[:-2]
    steady[1:-1] = times[:-2] + share * span
    firmness[1:-1] = 1 / (0.01 + _RUBATO * np.abs(span) / 2) ** 2
    firmness[1:-1] /= 1 + firmness[1:-1] * (steady - times)[1:-1] ** 2 / 4  # a pause is no error
    return steady, firmness
