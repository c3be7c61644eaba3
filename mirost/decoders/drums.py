"""Drum hits from the probabilities that the model of drums gives."""

from __future__ import annotations

import numpy as np

from mirost.core.data import Activations
from mirost.decoders.assembly import peaks
from mirost.model.inputs import DRUM_KEYS

_REACH = 2  # frames to either side that a hit must top
_LENGTH = 2  # frames that a hit is given, which ends it before the next can start
_TOGETHER = 1.0  # frames between hits that count as at the same time
_HI_HATS, _CYMBALS = (42, 46), (49, 51)
# The keys that count towards one hit. The model is often sure that metal was struck, and unsure
# which: a half-open hi-hat, a ride or a crash.
_GROUPS = (36,), (38,), (45,), (*_HI_HATS, *_CYMBALS)
# A crash swells, so its onset is spread over more frames than a hit adds up.
_THRESHOLDS = {36: 0.45, 38: 0.4, 45: 0.2, 42: 0.4, 46: 0.4, 49: 0.2, 51: 0.6}
_FOR_A_TOM = 2.0  # a factor on its chance beside a kick or a snare, which are far more common


def summarise(block: Activations, pitches: np.ndarray) -> np.ndarray:
    """Frames x `DRUM_KEYS` x (onset, the root of the amplitude)."""
    chosen = (pitches[:, None] == DRUM_KEYS).astype(np.float32)
    onset, amplitude = (block.layers[f"drums_{name}"].T @ chosen for name in ("onset", "amplitude"))
    return np.stack([onset, np.sqrt(amplitude)], axis=-1).astype(np.float16)


def hits(frames: np.ndarray, strictness: float) -> np.ndarray:
    """Rows of start and end in frames, key, amplitude and confidence."""
    kicks, snares, toms, metal = (_hits_of(frames, keys, strictness) for keys in _GROUPS)
    # The thud of a kick or a snare passes for a faint tom, and a tom's slap for a faint snare.
    toms = toms[~_outdone(toms, kicks, _FOR_A_TOM) & ~_outdone(toms, snares, _FOR_A_TOM)]
    return np.vstack([kicks, snares[~_outdone(snares, toms, 1 / _FOR_A_TOM)], toms, metal])


def _outdone(hits: np.ndarray, rivals: np.ndarray, times: float) -> np.ndarray:
    """Which hits come together with a rival that is more than so many `times` as sure."""
    if not len(rivals):
        return np.zeros(len(hits), bool)
    # Two hits of one drum are further apart than that, so there is at most one such rival.
    rival = rivals[np.searchsorted(rivals[:, 0], hits[:, 0] - _TOGETHER).clip(max=len(rivals) - 1)]
    is_together = np.abs(rival[:, 0] - hits[:, 0]) < _TOGETHER
    return np.asarray(is_together & (rival[:, 4] > times * hits[:, 4]))


def _hits_of(frames: np.ndarray, keys: tuple[int, ...], strictness: float) -> np.ndarray:
    drums = np.array([DRUM_KEYS.index(key) for key in keys])
    heard = np.pad(frames[:, drums, 0].T.astype(np.float32), ((0, 0), (_REACH, _REACH)))
    onset = heard.sum(axis=0, keepdims=True)
    _, columns = peaks(onset, onset[:, _REACH:-_REACH] > 0.02, _REACH, _REACH)
    around = heard[:, columns[:, None] + [-1, 0, 1]]  # keys x hits x frames
    early, peak, late = around.sum(axis=0).T
    total = early + peak + late
    struck = drums[_likeliest(around.sum(axis=2), keys)]
    times = columns - _REACH + (late - early) / total
    amplitudes = frames[columns - _REACH, struck, 1].astype(float) ** 2
    found = np.column_stack([times, times + _LENGTH, np.take(DRUM_KEYS, struck), amplitudes, total])
    thresholds = np.array([_THRESHOLDS[key] for key in DRUM_KEYS])
    return found[total > strictness * thresholds[struck]]


def _likeliest(chances: np.ndarray, keys: tuple[int, ...]) -> np.ndarray:
    """For keys x hits, each hit's row. It is first settled whether that is a hi-hat or not."""
    hi_hats = np.isin(keys, _HI_HATS)
    is_hi_hat = chances[hi_hats].sum(axis=0) > chances[~hi_hats].sum(axis=0)
    return np.argmax(chances * (hi_hats[:, None] == is_hi_hat), axis=0)
