"""The learned model's front-end: two windows on one logarithmic axis."""

from __future__ import annotations

import numpy as np

from mirost.core.data import Spectra
from mirost.frontends.fourier import hann, magnitudes
from mirost.notes import midi_to_hz

_BINS = 294
_SHORT = 768  # samples
_BANDS = 6  # the filters are applied in this many groups, each on only the bins it covers


class Pitch:
    """Magnitudes at three bins a semitone, from 27 Hz to 7.6 kHz, every 32 ms.

    The values come from a 128 ms window, which resolves pitch. The layer `short` comes from a
    48 ms window, which resolves time.

    Options:
        live: Lean the long window so that it ends 24 ms after a frame's time, and not 64 ms.
            A model needs the setting that it was trained with.
    """

    rate, size, hop = 16_000, 2048, 512
    axis = midi_to_hz(21 + (np.arange(_BINS) - 1) / 3)

    def __init__(self, *, live: bool = False) -> None:
        self.live = live
        rise = self.centre = self.size - _SHORT // 2 if live else self.size // 2
        fall = self.size - rise
        window = np.r_[hann(2 * rise)[:rise], hann(2 * fall)[fall:]]
        self._long, self._short = _Filterbank(window), _Filterbank(hann(_SHORT))

    def __call__(self, frames: np.ndarray) -> Spectra:
        short = self._short(frames[:, self.centre - _SHORT // 2 : self.centre + _SHORT // 2])
        return Spectra(self._long(frames), self.axis, "Hz", layers={"short": short})


class _Filterbank:
    def __init__(self, window: np.ndarray) -> None:
        self.window = window
        hertz = np.fft.rfftfreq(len(window), 1 / Pitch.rate)
        # Where the Fourier bins are further apart than the filters, the triangles interpolate.
        widths = np.maximum(Pitch.axis * (2 ** (1 / 36) - 1), hertz[1])
        weights = np.maximum(0, 1 - np.abs(hertz[:, None] - Pitch.axis) / widths)
        weights[:2] = 0  # a constant offset leaks into these
        self.bands = []
        for band in np.split(weights.astype(np.float32), _BANDS, axis=1):
            first, last = np.flatnonzero(band.any(axis=1))[[0, -1]]
            self.bands.append((slice(first, last + 1), band[first : last + 1].copy()))

    def __call__(self, frames: np.ndarray) -> np.ndarray:
        power = magnitudes(frames, self.window) ** 2
        filtered = np.hstack([power[:, covered] @ band for covered, band in self.bands])
        return np.sqrt(filtered, out=filtered).T
