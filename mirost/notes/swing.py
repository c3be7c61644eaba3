"""Swing: eighths that are written even, and played long and short."""

from __future__ import annotations

import numpy as np

from mirost.notes.beats import Beats

_FIRST_THIRD = 0.26, 0.42  # the part of a quarter note in which a triplet's second note falls
_LAST_THIRD = 0.56, 0.8


def straightened(quarters: np.ndarray, beats: Beats, onsets: np.ndarray) -> np.ndarray:
    """Where these played positions are written. Quarters in which `onsets` make a triplet stay.

    Some in a band swing less, so all from the even eighth to the swung one is an eighth.
    """
    if beats.swing is None:
        return quarters
    whole, share = np.divmod(quarters, 1)
    written = np.interp(share, [0, 0.5, beats.swing + 0.05, 1], [0, 0.45, 0.53, 1])
    return np.where(np.isin(whole, _triplets(onsets)), quarters, whole + written)


def swung(quarters: np.ndarray, beats: Beats) -> np.ndarray:
    """Where these written positions are played. Triplets stay."""
    if beats.swing is None:
        return quarters
    whole, share = np.divmod(quarters, 1)
    is_straight = np.abs(share * 16 - np.rint(share * 16)) < 1e-6
    played = whole + np.interp(share, [0, 0.5, 1], [0, beats.swing, 1])
    return np.where(is_straight, played, quarters)


def _triplets(onsets: np.ndarray) -> np.ndarray:
    whole, share = np.divmod(onsets, 1)
    second, third = (whole[(share > a) & (share < b)] for a, b in (_FIRST_THIRD, _LAST_THIRD))
    return np.intersect1d(second, third)
