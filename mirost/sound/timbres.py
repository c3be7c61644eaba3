"""Where in the spectrum each part of a song lies: the kernels of its notes and its drums.

The numbers were fitted to mixes with known parts, which docs/benchmarks.md names.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

_WIDTH = 6.0  # Hz: a partial is at least as wide as the window's main lobe
_BETWEEN = 0.01  # of a partial's affinity is left between the partials


class Band(NamedTuple):
    """An affinity of `gain` between two frequencies, which falls away beyond them."""

    gain: float
    low: float
    high: float

    def __call__(self, hertz: np.ndarray) -> np.ndarray:
        return self.gain / (1 + (self.low / hertz) ** 4 + (hertz / self.high) ** 2)


class Timbre(NamedTuple):
    """Partials within a `band`, that fall with this `slope` and `stray` by a share of their Hz."""

    band: Band
    slope: float
    stray: float

    def __call__(self, hertz: np.ndarray, fundamentals: np.ndarray) -> np.ndarray:
        multiple = np.maximum(1, np.rint(hertz / fundamentals))
        miss = (hertz - multiple * fundamentals) ** 2 / (_WIDTH**2 + (self.stray * hertz) ** 2)
        return self.band(hertz) * (np.exp(-miss.clip(max=20)) + _BETWEEN) / multiple**self.slope


TIMBRES = {
    "voice": Timbre(Band(2.3, 400, 2800), 1.6, 0.055),
    "bass": Timbre(Band(0.5, 27, 500), 0.8, 0.017),
    "other": Timbre(Band(0.6, 260, 2200), 0.75, 0.01),
}
# Each kind of drum's band, and the seconds for which it sounds.
DRUMS = {
    "kick": (Band(0.5, 30, 60), 0.1),
    "snare": (Band(0.1, 110, 10_000), 0.1),
    "hihat": (Band(0.18, 7000, 20_000), 0.08),
    "tom": (Band(0.16, 65, 230), 0.2),
    "cymbal": (Band(0.2, 3800, 20_000), 0.8),
}
UNEXPLAINED = Band(0.014, 27, 850)
