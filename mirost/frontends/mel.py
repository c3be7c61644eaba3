"""The Mel spectrogram."""

from __future__ import annotations

import warnings
from typing import Annotated

import numpy as np
from annotated_types import Ge, Le

from mirost.core.data import Spectra
from mirost.core.options import checked_options
from mirost.errors import MirostWarning
from mirost.frontends import fourier
from mirost.frontends.fourier import Hertz, Overlap, Power, Rate, Window

_KNEE = 1000  # Hz: the scale is linear below this, and logarithmic above
_GROWTH = np.log(6.4) / 1.8  # 27 Mels span a factor of 6.4, and the first 15 reach the knee


@checked_options
class Mel:
    """Fourier magnitudes summed under triangular filters of height 1, on Slaney's Mel scale.

    The triangles overlap so that they share out each bin's mass without changing the total.

    Options:
        rate: The sample rate that audio is brought to, in Hz.
        window: The window's length, in seconds.
        overlap: The share of a window that the next one covers too.
        bands: The number of filters.
        fmin: Where the lowest filter starts, in Hz.
        fmax: Where the highest filter ends, in Hz; at most half the rate is used.
        power: The exponent of the magnitudes before they are summed.
    """

    def __init__(
        self,
        *,
        rate: Rate = 16_000,
        window: Window = 0.128,
        overlap: Overlap = 0.8125,
        bands: Annotated[int, Ge(2), Le(2048)] = 400,
        fmin: Hertz = 20.0,
        fmax: Hertz = 8000.0,
        power: Power = 1.0,
    ) -> None:
        fourier.check_band(fmin, fmax, rate)
        fmax = min(fmax, rate / 2)
        self.rate, self.power = rate, power
        self.size, self.hop = fourier.framing(rate, window, overlap)
        self._window = fourier.hann(self.size)
        edges = _mel_spaced(fmin, fmax, bands + 2)
        hertz = np.fft.rfftfreq(self.size, 1 / rate)
        filters = [np.interp(hertz, edges[n : n + 3], (0, 1, 0)) for n in range(bands)]
        self._axis, self._filters = edges[1:-1], np.array(filters, np.float32)
        if not self._filters.any(axis=1).all():
            message = f"Some of the {bands} Mel bands are empty; take fewer, or a longer window."
            warnings.warn(message, MirostWarning, stacklevel=2)

    def __call__(self, frames: np.ndarray) -> Spectra:
        values = fourier.magnitudes(frames, self._window) ** self.power @ self._filters.T
        return Spectra(values.T, self._axis, "Hz")


def _mel_spaced(fmin: float, fmax: float, count: int) -> np.ndarray:
    """The frequencies of `librosa.mel_frequencies`, whose import would wait for a compiler."""
    ends = np.array([fmin, fmax]) / _KNEE
    first, last = np.where(ends < 1, ends, 1 + np.log(ends) / _GROWTH)
    steps = np.linspace(first, last, count)
    return _KNEE * np.where(steps < 1, steps, np.exp((steps - 1) * _GROWTH))
