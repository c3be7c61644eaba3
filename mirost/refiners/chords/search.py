"""From the fit of every chord in every beat to one chord for each."""

from __future__ import annotations

import numpy as np

from mirost.refiners.chords import vocabulary

_SIMILAR, _AGREEMENT = (
    0.45,
    0.5,
)  # from which likeness a passage is a repeat, and how much it counts
_PHRASE = 6  # beats on each side that must be alike
_FARTHEST = 600  # beats between a passage and a repeat that is heeded
_OUT_OF_KEY = 0.5  # the price of each of a chord's tones
_KEY_MEMORY = 40  # beats
# How foreign each degree is in a major key, or its relative minor with a raised seventh.
_FOREIGN = np.array([0, 1, 0, 1, 0, 0, 1, 0, 0.5, 0, 0.6, 0])


def with_repeats(fit: np.ndarray) -> np.ndarray:
    """Blend each beat's fit with that of the same beat in passages that sound alike."""
    likely = np.exp((fit - fit.max(axis=1, keepdims=True)) / 2) @ vocabulary.TONES
    likely -= likely.mean(axis=0)
    likely /= np.linalg.norm(likely, axis=1, keepdims=True) + 1e-9
    others, weights, window = np.zeros_like(fit), np.zeros(len(fit)), np.ones(2 * _PHRASE + 1)
    for lag in range(8, min(len(fit) - 2 * _PHRASE, _FARTHEST)):
        likeness = np.convolve((likely[lag:] * likely[:-lag]).sum(axis=1), window, "same")
        weight = (likeness / len(window) - _SIMILAR).clip(0) * 3
        early = np.flatnonzero(weight)
        for here, there in ((early, early + lag), (early + lag, early)):
            others[here] += weight[early, None] * fit[there]
            weights[here] += weight[early]
    scale = _AGREEMENT / np.maximum(weights, 1)
    return (fit + scale[:, None] * others) / (1 + scale * weights)[:, None]


def with_key(fit: np.ndarray) -> np.ndarray:
    """Prefer the chords of the key that suits each passage best, which follows a modulation."""
    foreign = np.array([vocabulary.TONES @ np.roll(_FOREIGN, tonic) for tonic in range(12)])
    suits = np.array([(fit - 2 * one).max(axis=1) for one in foreign])
    fading = np.exp(-np.abs(np.arange(-3 * _KEY_MEMORY, 3 * _KEY_MEMORY + 1)) / _KEY_MEMORY)
    around = [np.convolve(one, fading)[3 * _KEY_MEMORY :][: len(fit)] for one in suits]
    return fit - _OUT_OF_KEY * foreign[np.argmax(around, axis=0)]


def best_path(fit: np.ndarray, change: np.ndarray) -> np.ndarray:
    """The column for each beat that gains most, where a change on a beat has its price."""
    totals = fit.copy()
    for beat in range(1, len(fit)):
        totals[beat] += np.maximum(totals[beat - 1], totals[beat - 1].max() - change[beat])
    path = [int(totals[-1].argmax())]
    for before, price in zip(totals[-2::-1], change[:0:-1], strict=True):
        stays = before[path[-1]] >= before.max() - price
        path.append(path[-1] if stays else int(before.argmax()))
    return np.array(path[::-1])
