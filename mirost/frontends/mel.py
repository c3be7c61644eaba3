"""The Mel spectrogram."""

from __future__ import annotations

from typing import Annotated

import numpy as np
from annotated_types import Ge, Le

from mirost.core.data import Spectra
from mirost.frontends import fourier
from mirost.frontends.fourier import Hertz, Overlap, Power, Rate, Window


class Mel:
    """Fourier magnitudes summed under librosa's triangular Mel filters, each of height 1.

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
        import librosa

        fourier.check_band(fmin, fmax, rate)
        fmax = min(fmax, rate / 2)
        self.rate, self.power = rate, power
        self.size, self.hop = fourier.framing(rate, window, overlap)
        self._window = fourier.hann(self.size)
        self._axis = librosa.mel_frequencies(bands + 2, fmin=fmin, fmax=fmax)[1:-1]
        self._filters = librosa.filters.mel(
            sr=rate, n_fft=self.size, n_mels=bands, fmin=fmin, fmax=fmax, norm=None
        )

    def __call__(self, frames: np.ndarray) -> Spectra:
        values = fourier.magnitudes(frames, self._window) ** self.power @ self._filters.T
        return Spectra(values.T, self._axis, "Hz")
