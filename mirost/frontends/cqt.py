"""The constant-Q transform."""

from __future__ import annotations

from typing import Annotated

import numpy as np
from annotated_types import Ge, Le

from mirost.core.data import Spectra
from mirost.frontends import fourier
from mirost.frontends.fourier import Hertz, Power, Rate, Window


class ConstantQ:
    """Magnitudes on a logarithmic axis, from librosa's wavelets. A sinusoid reads its amplitude.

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
        import librosa

        fmax = min(fmax, 0.45 * rate)
        fourier.check_band(fmin, fmax, rate)
        count = int(bins_per_octave * np.log2(fmax / fmin)) + 1
        self._axis = librosa.cqt_frequencies(count, fmin=fmin, bins_per_octave=bins_per_octave)
        ratio = 2 ** (2 / bins_per_octave)
        bandwidths = np.maximum((ratio - 1) / (ratio + 1), 1 / (window * self._axis))
        # One product for each octave, on only as much of the frame as its wavelets cover.
        self._octaves = []
        for first in range(0, count, bins_per_octave):
            octave = slice(first, first + bins_per_octave)
            wavelets, _ = librosa.filters.wavelet(
                freqs=self._axis[octave], sr=rate, alpha=bandwidths[octave], pad_fft=False
            )
            self._octaves.append(np.ascontiguousarray(2 * wavelets.T).view(np.float32))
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
