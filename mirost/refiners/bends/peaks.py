"""The peaks of spectra, each at its exact frequency."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

RATE, SIZE, HOP = 16_000, 1024, 192

_MOST = 32  # peaks in a frame
_PLACE = SIZE // 2 - 1
_TOP = 5000  # Hz
_BOTTOM = 250  # Hz; lower peaks count for less, since the window blurs them with the drums


class Peaks(NamedTuple):
    """Frames x peaks: the `pitch` as a MIDI number, and the `mass`, which is 0 for none."""

    pitch: np.ndarray
    mass: np.ndarray


def find_peaks(frames: np.ndarray) -> Peaks:
    """The strongest peaks of each of N x `SIZE` frames under a Hann window, reassigned."""
    plain = np.fft.rfft(frames.astype(np.float32, copy=False), norm="forward")[
        :, : _TOP * SIZE // RATE
    ]
    # The window and its derivative each mix neighbouring bins, so one transform serves both.
    windowed = plain[:, 1:-1] - (plain[:, :-2] + plain[:, 2:]) / 2
    size = np.abs(windowed)
    heights = size[:, 1:-1] * ((size[:, 1:-1] > size[:, :-2]) & (size[:, 1:-1] >= size[:, 2:]))
    rows = np.arange(len(frames))[:, None]
    # With its place in its last bits, a height can be partitioned far faster than by argpartition.
    keys = heights.view(np.int32) & ~_PLACE | np.arange(heights.shape[1], dtype=np.int32)
    places = np.partition(keys, -_MOST)[:, -_MOST:] & _PLACE
    bins = places + 2
    slope = (plain[rows, bins - 1] - plain[rows, bins + 1]) / 2
    shift = (slope / (windowed[rows, bins - 1] + np.float32(1e-20))).real.clip(-1, 1)
    hertz = (bins.astype(np.float32) + shift) * (RATE / SIZE)
    mass = np.sqrt(heights[rows, places]) / (1 + (_BOTTOM / hertz) ** 2)
    return Peaks(69 + 12 * np.log2(hertz / 440), mass)
