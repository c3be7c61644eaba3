"""The constant-Q transform."""

from __future__ import annotations

from typing import Annotated

import numpy as np
from annotated_types import Ge, Le

from mirost.core.data import Spectra
from mirost.core.options import checked_options
from mirost.frontends import fourier
from mirost.frontends.fourier import Hertz, Power, Rate, Window


@checked_options
class ConstantQ:
    """Magnitudes on a logarithmic axis, from Hann wavelets. A sinusoid reads its amplitude.

    Options:
        rate: The sample rate that audio is brought to, in Hz.
        step: The time between frames, in seconds.
        bins_per_octave: The resolution, which also sets Q.
        fmin: The first bin's frequency, in Hz.
        fmax: No bin lies above this, in Hz, nor above 45% of the rate.
        window: The longest window, in seconds. Q falls in the low bins that would need more.
        power: The exponent of the magnitudes.
    """

    def __init__(
        self,
        *,
        rate: Rate = 16_000,
        step: Annotated[float, Ge(0.001), Le(10)] = 0.024,
        bins_per_octave: Annotated[int, Ge(3), Le(120)] = 36,
        fmin: Annotated[float, Ge(5)] = 27.5,
        fmax: Hertz = 8000.0,
        window: Window = 0.2,
        power: Power = 1.0,
    ) -> None:
        fmax = min(fmax, 0.45 * rate)
        fourier.check_band(fmin, fmax, rate)
        count = int(bins_per_octave * np.log2(fmax / fmin)) + 1
        self._axis = fmin * 2.0 ** (np.arange(count) / bins_per_octave)
        ratio = 2 ** (2 / bins_per_octave)
        bandwidths = np.maximum((ratio - 1) / (ratio + 1), 1 / (window * self._axis))
        # One product for each octave, on only as much of the frame as its wavelets cover.
        self._octaves = []
        for first in range(0, count, bins_per_octave):
            octave = slice(first, first + bins_per_octave)
            wavelets = _wavelets(self._axis[octave] / rate, bandwidths[octave])
            self._octaves.append(wavelets.view(np.float32))
        self.rate, self.hop, self.power = rate, round(step * rate), power
        self.size = 2 * (len(self._octaves[0]) // 2 + 1)

    def __call__(self, frames: np.ndarray) -> Spectra:
        frames = np.ascontiguousarray(frames, np.float32)
        parts = [
            frames[:, (self.size - len(wavelets)) // 2 :][:, : len(wavelets)] @ wavelets
            for wavelets in self._octaves
        ]
        return Spectra(
            np.abs(np.hstack(parts).view(np.complex64)).T ** self.power, self._axis, "Hz"
        )


def _wavelets(frequencies: np.ndarray, bandwidths: np.ndarray) -> np.ndarray:
    """Samples x wavelets, for frequencies in cycles a sample and bandwidths relative to them.

    They are librosa's, doubled. Its own take a compiler many seconds on their first use.
    """
    lengths = 1 / (bandwidths * frequencies)
    wavelets = np.zeros((int(np.ceil(lengths.max())), len(lengths)), np.complex64)
    for wavelet, length, frequency in zip(wavelets.T, lengths, frequencies, strict=True):
        samples = np.arange(-length // 2, length // 2)
        window, first = fourier.hann(len(samples)), (len(wavelet) - len(samples)) // 2
        wave = np.exp(2j * np.pi * frequency * samples)
        wavelet[first : first + len(samples)] = wave * window * (2 / window.sum())
    return wavelets
