"""The short-time Fourier transform."""

from __future__ import annotations

import numpy as np

from mirost.core.data import Spectra
from mirost.core.options import checked_options
from mirost.frontends import fourier
from mirost.frontends.fourier import Hertz, Overlap, Power, Rate, Window


@checked_options
class Stft:
    """Magnitudes of the short-time Fourier transform, with a Hann window.

    Options:
        rate: The sample rate that audio is brought to, in Hz.
        window: The window's length, in seconds.
        overlap: The share of a window that the next one covers too.
        fmin: The lowest frequency kept, in Hz. The bin at 0 Hz never is.
        fmax: The highest frequency kept, in Hz.
        power: The exponent of the magnitudes: below 1 compresses them, 2 gives energy.
    """

    def __init__(
        self,
        *,
        rate: Rate = 16_000,
        window: Window = 0.128,
        overlap: Overlap = 0.8125,
        fmin: Hertz = 20.0,
        fmax: Hertz = 8000.0,
        power: Power = 1.0,
    ) -> None:
        self.rate, self.power = rate, power
        self.size, self.hop = fourier.framing(rate, window, overlap)
        fourier.check_band(fmin + rate / self.size, fmax, rate)
        hertz = np.fft.rfftfreq(self.size, 1 / rate)
        self._bins = slice(np.searchsorted(hertz, fmin), np.searchsorted(hertz, fmax, "right"))
        self._axis, self._window = hertz[self._bins], fourier.hann(self.size)

    def __call__(self, frames: np.ndarray) -> Spectra:
        values = fourier.magnitudes(frames, self._window, self._bins)
        if self.power != 1:
            values **= self.power
        return Spectra(values.T, self._axis, "Hz")
