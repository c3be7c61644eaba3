"""What the activations show of notes that the decoder did not give."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mirost.core.data import Activations
from mirost.notes.frames import target_pitches

_LEVELS = 255  # in one byte for each cell, an hour takes 30 MB


class Evidence:
    """For each pitch and frame, the probability that a note starts there, and that one sounds."""

    def __init__(self, blocks: Iterator[Activations]) -> None:
        starting, sounding, times = [], [], []
        for block in blocks:
            starting.append(_bytes(block.layers["onset"]))
            sounding.append(_bytes(block.values))
            times.append(np.asarray(block.times))
        self._starting, self._sounding = np.hstack(starting), np.hstack(sounding)
        self._times = np.concatenate(times)
        self._rows = np.full(128, -1)
        self._rows[target_pitches(block)] = np.arange(len(block.names))

    def start_near(
        self, midi: np.ndarray, times: np.ndarray, reach: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """For each pitch, when it most likely starts within `reach` of its time, and how likely."""
        frames, odds = self._around(self._starting, midi, times, -reach, reach)
        nearness = 1 - 0.5 * np.abs(self._times[frames] - times[:, None]) / reach
        peak = (odds * nearness).argmax(axis=1)[:, None]
        weights = odds * (np.abs(np.arange(odds.shape[1]) - peak) <= 1) + 1e-9
        centres = (weights * self._times[frames]).sum(axis=1) / weights.sum(axis=1)
        return centres, np.take_along_axis(odds, peak, axis=1)[:, 0]

    def sounds(self, midi: np.ndarray, times: np.ndarray, length: float) -> np.ndarray:
        """For each pitch, the highest probability that it sounds within `length` after its time."""
        return self._around(self._sounding, midi, times, 0.03, length)[1].max(axis=1)

    def _around(
        self, layer: np.ndarray, midi: np.ndarray, times: np.ndarray, since: float, until: float
    ) -> tuple[np.ndarray, np.ndarray]:
        step = np.ptp(self._times) / max(len(self._times) - 1, 1) or 1
        offsets = np.arange(round(since / step), round(until / step) + 1)
        nearest = np.rint((times - self._times[0]) / step).astype(int)
        frames = (nearest[:, None] + offsets).clip(0, len(self._times) - 1)
        rows = self._rows[midi][:, None]
        return frames, layer[rows, frames] * (rows >= 0) / _LEVELS


def _bytes(probabilities: np.ndarray) -> np.ndarray:
    return np.rint(_LEVELS * probabilities.clip(0, 1)).astype(np.uint8)
