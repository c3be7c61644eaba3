"""The front-end for songs: pitch, and the quick, high bands in which drums are heard."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mirost.core.data import Spectra
from mirost.frontends.filterbank import Filterbank
from mirost.frontends.fourier import hann
from mirost.frontends.pitch import Pitch

BANDS = 64


class Song(Pitch):
    """The spectra of `pitch`, with the layer `bands` for the drums.

    That holds 64 bands from 50 Hz to 11 kHz, in a 32 ms window, twice for each frame: 8 ms before
    its time, then 8 ms after.
    """

    rate, size, hop = 24_000, 3072, 768

    def __init__(self) -> None:
        super().__init__()
        centres = np.geomspace(50 + 500, 11_000 + 500, BANDS) - 500  # close to the mel scale
        self._bands = Filterbank(hann(self.hop), self.rate, centres, np.gradient(centres))

    def __call__(self, frames: np.ndarray) -> Spectra:
        starts = self.centre - 3 * self.hop // 4, self.centre - self.hop // 4
        bands = np.vstack([self._bands(frames[:, start : start + self.hop]) for start in starts])
        spectra = super().__call__(frames)
        return replace(spectra, layers={**spectra.layers, "bands": bands})
