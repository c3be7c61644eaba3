"""The variable-Q transform, by librosa."""

from __future__ import annotations

import math
from typing import Annotated, Any

import numpy as np
from annotated_types import Ge, Le

from mirost.core.data import Spectra
from mirost.core.options import checked_options
from mirost.frontends import fourier
from mirost.frontends.compiling import saying_so_if_slow
from mirost.frontends.fourier import Hertz, Power, Rate

_MARGIN = 0.2  # seconds beyond the longest window, over which librosa's resampling settles


@checked_options
class VariableQ:
    """`librosa.vqt`: like `cqt`, with shorter windows in the bass. A sinusoid reads its amplitude.

    librosa takes a second to import, and compiles for longer on its first use.

    Options:
        rate: The sample rate that audio is brought to, in Hz.
        hop: The samples between frames. A power of 2 is quickest.
        bins_per_octave: The resolution.
        fmin: The first bin's frequency, in Hz.
        fmax: No bin lies above this, in Hz, nor above 40% of the rate.
        gamma: What is added to each bin's bandwidth, in Hz. 0 is the constant-Q transform.
        power: The exponent of the magnitudes.
    """

    def __init__(
        self,
        *,
        rate: Rate = 16_000,
        hop: Annotated[int, Ge(16), Le(16_384)] = 512,
        bins_per_octave: Annotated[int, Ge(6), Le(120)] = 36,
        fmin: Annotated[float, Ge(5)] = 27.5,
        fmax: Hertz = 8000.0,
        gamma: Annotated[float, Ge(0), Le(100)] = 5.0,
        power: Power = 1.0,
    ) -> None:
        fmax = min(fmax, 0.4 * rate)
        fourier.check_band(fmin, fmax, rate)
        count = int(bins_per_octave * np.log2(fmax / fmin)) + 1
        self._axis = fmin * 2.0 ** (np.arange(count) / bins_per_octave)
        ratio = 2 ** (2 / bins_per_octave)
        self._seconds = 1 / ((ratio - 1) / (ratio + 1) * self._axis + gamma)  # of each window
        self._options: dict[str, Any] = {
            "fmin": fmin,
            "n_bins": count,
            "bins_per_octave": bins_per_octave,
            "gamma": gamma,
        }
        self.rate, self.power = rate, power
        # librosa wants a signal. Frames that only touch each other are one, with their neighbours.
        self.size = self.hop = hop
        self.centre, reach = 0, math.ceil((self._seconds[0] / 2 + _MARGIN) * rate / hop)
        self.context = reach, reach

    def __call__(self, frames: np.ndarray) -> Spectra:
        with saying_so_if_slow():
            import librosa

            signal = np.ascontiguousarray(frames).ravel()
            values = librosa.vqt(
                signal, sr=self.rate, hop_length=self.hop, scale=False, **self._options
            )
        before, after = self.context
        magnitudes = np.abs(values[:, before : len(frames) - after])
        amplitudes = 2 * magnitudes / (self.rate * self._seconds[:, None])
        return Spectra((amplitudes**self.power).astype(np.float32), self._axis, "Hz")
