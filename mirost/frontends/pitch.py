"""The learned model's front-end: two windows on one logarithmic axis."""

from __future__ import annotations

import numpy as np

from mirost.core.data import Spectra
from mirost.core.options import checked_options
from mirost.frontends.filterbank import Filterbank
from mirost.frontends.fourier import hann
from mirost.model.inputs import AXIS

_SHORT = 3 / 8  # of the long window


@checked_options
class Pitch:
    """Magnitudes at three bins a semitone, from 27 Hz to 7.6 kHz, every 32 ms.

    The values come from a 128 ms window, which resolves pitch. The layer `short` comes from a
    48 ms window, which resolves time.

    Options:
        live: Lean the long window so that it ends 24 ms after a frame's time, and not 64 ms.
            A model needs the setting that it was trained with.
    """

    rate, size, hop = 16_000, 2048, 512
    axis = AXIS

    def __init__(self, *, live: bool = False) -> None:
        self.live = live
        half = round(_SHORT * self.size / 2)
        rise = self.centre = self.size - half if live else self.size // 2
        fall = self.size - rise
        window = np.r_[hann(2 * rise)[:rise], hann(2 * fall)[fall:]]
        self._middle = slice(rise - half, rise + half)
        self._long, self._short = (
            Filterbank(one, self.rate, self.axis, self.axis * (2 ** (1 / 36) - 1))
            for one in (window, hann(2 * half))
        )

    def __call__(self, frames: np.ndarray) -> Spectra:
        short = self._short(frames[:, self._middle])
        return Spectra(self._long(frames), self.axis, "Hz", layers={"short": short})
