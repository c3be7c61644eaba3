"""The harmonic part of a spectrogram, by librosa."""

from __future__ import annotations

from typing import Annotated

import numpy as np
from annotated_types import Ge, Le

from mirost.core.data import Spectra
from mirost.core.options import checked_options
from mirost.frontends.compiling import saying_so_if_slow
from mirost.frontends.fourier import Hertz, Overlap, Power, Rate, Window
from mirost.frontends.stft import Stft


@checked_options
class Harmonic:
    """The front-end `stft` less the drums, by `librosa.decompose.hpss`.

    librosa takes a second to import, and compiles for longer on its first use.

    Options:
        rate: The sample rate that audio is brought to, in Hz.
        window: The window's length, in seconds.
        overlap: The share of a window that the next one covers too.
        fmin: The lowest frequency kept, in Hz.
        fmax: The highest frequency kept, in Hz.
        power: The exponent of the magnitudes.
        reach: The frames, and the bins, on each side over which medians are taken.
        margin: How many times steadier than noisy a bin must be to be kept.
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
        reach: Annotated[int, Ge(1), Le(100)] = 8,
        margin: Annotated[float, Ge(1)] = 1.0,
    ) -> None:
        self._stft = Stft(rate=rate, window=window, overlap=overlap, fmin=fmin, fmax=fmax)
        self.rate, self.size, self.hop = rate, self._stft.size, self._stft.hop
        self.power, self.margin, self.context = power, margin, (reach, reach)

    def __call__(self, frames: np.ndarray) -> Spectra:
        spectra, (reach, _) = self._stft(frames), self.context
        with saying_so_if_slow():
            from librosa.decompose import hpss

            steady, _ = hpss(spectra.values, kernel_size=2 * reach + 1, margin=self.margin)
        return Spectra(steady[:, reach:-reach] ** self.power, spectra.axis, spectra.unit)
