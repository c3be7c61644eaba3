"""Drum hits from the probabilities that the model of drums gives."""

from __future__ import annotations

import numpy as np

from mirost.core.data import Activations
from mirost.decoders.assembly import peaks
from mirost.model.inputs import DRUM_KEYS

_CLOSED, _OPEN = DRUM_KEYS.index(42), DRUM_KEYS.index(46)
_REACH = 2  # frames to either side that a hit must top
_LENGTH = 2  # frames that a hit is given, which ends it before the next can start
_THRESHOLDS = np.array([0.35, 0.35, 0.35, 0.35, 0.45, 0.45, 0.45])


def summarise(block: Activations, pitches: np.ndarray) -> np.ndarray:
    """Frames x `DRUM_KEYS` x (onset, the root of the amplitude)."""
    chosen = (pitches[:, None] == DRUM_KEYS).astype(np.float32)
    onset, amplitude = (block.layers[f"drums_{name}"].T @ chosen for name in ("onset", "amplitude"))
    return np.stack([onset, np.sqrt(amplitude)], axis=-1).astype(np.float16)


def hits(frames: np.ndarray, strictness: float) -> np.ndarray:
    """Rows of start and end in frames, key, amplitude and confidence."""
    heard = np.pad(frames[..., 0].T.astype(np.float32), ((0, 0), (_REACH, _REACH)))
    # A hi-hat that is half open is still one hit, so both kinds count towards it.
    onset = heard.copy()
    onset[_CLOSED], onset[_OPEN] = heard[_CLOSED] + heard[_OPEN], 0
    rows, columns = peaks(onset, onset[:, _REACH:-_REACH] > 0.02, _REACH, _REACH)
    early, peak, late = (onset[rows, columns + shift] for shift in (-1, 0, 1))
    total = early + peak + late
    rows[(rows == _CLOSED) & (heard[_OPEN, columns] > heard[_CLOSED, columns])] = _OPEN
    times = columns - _REACH + (late - early) / total
    amplitudes = frames[columns - _REACH, rows, 1].astype(float) ** 2
    found = np.column_stack([times, times + _LENGTH, np.take(DRUM_KEYS, rows), amplitudes, total])
    return found[total > _THRESHOLDS[rows] * strictness]
