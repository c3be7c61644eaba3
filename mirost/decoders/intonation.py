"""The notes that an unaccompanied singer means, who keeps to a tuning and a key of their own.

Someone who sings 40 cents flat throughout is nearer the wrong semitone in about one note of three.
"""

from __future__ import annotations

import numpy as np

STEPS = np.arange(-1, 2)  # the semitones by which a note may be corrected

_PASSAGE = 60  # notes, at most, that share one tuning and one key
_TUNINGS = np.linspace(-0.6, 0.4, 21)  # semitones; singers go flat far oftener than sharp
_OUT_OF_TUNE = 8.0  # what a semitone of tuning costs a passage, in log likelihood
_SCATTER = 0.25  # semitones by which a note misses what is meant
_MAJOR = np.array([1, 0, 1, 0, 1, 1, 0, 1, 0, 1, 0, 1]) + 0.12  # also the relative minor
_KEYS = np.array([np.roll(_MAJOR, tonic) for tonic in range(12)])
# What the key, the measured pitch and the tuning count for, beside the logarithm of the votes.
_KEY_WEIGHT, _SUNG_WEIGHT, _TUNING_WEIGHT = 0.3, 0.6, 4.0


def meant(heard: np.ndarray, votes: np.ndarray, sung: np.ndarray, length: np.ndarray) -> np.ndarray:
    """Each note's MIDI number, given the one that was `heard` and the exact pitch that was `sung`.

    `votes` are notes x `STEPS`: how much speaks for that number and for its two neighbours.
    """
    candidates = heard.astype(int)[:, None] + STEPS
    scores = np.log(votes / (votes.sum(axis=1, keepdims=True) + 1e-9) + 0.02)
    for passage in np.array_split(np.arange(len(heard)), len(heard) // _PASSAGE + 1):
        tuning, key = _tuning_and_key(sung[passage], np.sqrt(length[passage]))
        miss = sung[passage, None] - tuning - candidates[passage]
        scores[passage] += _KEY_WEIGHT * np.log(key[candidates[passage] % 12])
        scores[passage] -= _SUNG_WEIGHT * np.log1p((miss / 0.4) ** 2)
        scores[passage] -= _TUNING_WEIGHT * tuning * STEPS  # the votes are for standard tuning
    return np.asarray(heard + STEPS[scores.argmax(axis=1)])


def _tuning_and_key(sung: np.ndarray, weights: np.ndarray) -> tuple[float, np.ndarray]:
    """The likeliest pair: in semitones, and as the odds of each pitch class."""
    near = np.rint(sung).astype(int)[:, None] + np.arange(-2, 3)
    miss = sung[:, None] - near - _TUNINGS[:, None, None]  # tunings x notes x semitones near each
    fits = np.exp(-0.5 * (miss / _SCATTER) ** 2) + 0.02
    chances = np.einsum("tns,kns->tkn", fits, _KEYS[:, near % 12])
    scores = np.log(chances) @ (weights / weights.mean()) - _OUT_OF_TUNE * np.abs(_TUNINGS)[:, None]
    tuning, key = np.unravel_index(scores.argmax(), scores.shape)
    return float(_TUNINGS[tuning]), _KEYS[key]
