"""From noisy measurements in each frame to a curve for each note."""

from __future__ import annotations

import numpy as np

_DOUBT = 0.01  # with this share of a frame's mass, a measurement counts as much as its note's mean
_STEADY = 0.02  # semitones; a note alone that strays less than this, on average, has one pitch
_JITTER = 2.5  # how many times its jitter a note must stray besides
_NEIGHBOUR = 0.25  # the weight of the frames on either side


def curves(
    count: int, rows: np.ndarray, ages: np.ndarray, bends: np.ndarray, support: np.ndarray
) -> list[np.ndarray]:
    """Points of (age, bend) for `count` notes, from measurements in the order of their `rows`.

    Where little supports a measurement it gives way to its note's mean, and that to the tuning.
    """

    def mean(values: np.ndarray, otherwise: float) -> np.ndarray:
        total = np.bincount(rows, support * values, count) + _DOUBT * otherwise
        return total / (np.bincount(rows, support, count) + _DOUBT)

    def spread(values: np.ndarray) -> np.ndarray:
        link, wider = _NEIGHBOUR * (rows[1:] == rows[:-1]).astype(np.float32), values.copy()
        wider[1:] += link * values[:-1]
        wider[:-1] += link * values[1:]
        return wider

    # Pitches lie on a circle, one semitone round, so the tuning is their mean direction.
    turns = 2 * np.pi * bends
    tuning = np.arctan2(support @ np.sin(turns), support @ np.cos(turns)) / (2 * np.pi)
    centres = mean(bends, tuning)
    strays = spread(support * (bends - centres[rows])) / (spread(support) + _DOUBT)
    # Beating partials and noise jump from frame to frame, while a real bend is smooth.
    jitter = np.abs(bends - centres[rows] - strays)
    typical = np.bincount(rows, support, count) / np.maximum(np.bincount(rows, None, count), 1)
    steady = mean(np.abs(strays) - _JITTER * jitter, 0) < _STEADY / np.sqrt(typical + 1e-9)
    points = np.column_stack([ages.round(4), (centres[rows] + strays).round(3)])
    flat = np.column_stack([np.zeros(count), centres.round(3)])[:, None]
    edges = np.searchsorted(rows, np.arange(count + 1))
    return [flat[n] if steady[n] else points[edges[n] : edges[n + 1]] for n in range(count)]
