"""Even bins along the mixture's axis, and spectra on them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mirost.core.resampling import areas
from mirost.unmixers.peaks.library import Component, outside

MAX_BINS = 32_000


class Bins:
    """The bins' ``edges``, ``centres`` and ``width``.

    Those that are not excluded are ``wanted``, and of these, those in the ``stretch`` are ``used``.
    """

    def __init__(
        self, axis: np.ndarray, resolution: float, exclude: np.ndarray, stretch: tuple[float, float]
    ) -> None:
        count = int(np.clip(np.ptp(axis) / resolution, 2, MAX_BINS))
        self.edges = np.linspace(axis[0], axis[-1], count + 1)
        self.centres, self.width = (self.edges[1:] + self.edges[:-1]) / 2, np.ptp(axis) / count
        self.stretch = max(stretch[0], axis[0]), min(stretch[1], axis[-1])
        self.wanted = outside(self.edges, exclude)
        self.used = self.wanted & self.in_stretch(self.centres)

    def in_stretch(self, places: np.ndarray) -> np.ndarray:
        """Whether each place is."""
        return (places >= self.stretch[0]) & (places <= self.stretch[1])

    def of(self, spectrum: Component, shift: float = 0.0) -> np.ndarray:
        """A spectrum's area in each used bin, after it was moved up by `shift`."""
        return areas(*spectrum, self.edges - shift) * self.used

    def of_all(self, library: Sequence[Component], shifts: np.ndarray | float) -> np.ndarray:
        """N x K areas, after each component was moved by its shift."""
        pairs = zip(library, np.broadcast_to(shifts, len(library)), strict=True)
        return np.column_stack([self.of(*pair) for pair in pairs])

    def baselines(self, degree: int) -> np.ndarray:
        """Orthonormal columns from which any baseline of that degree on the used bins is summed."""
        places = np.interp(self.centres, self.stretch, (-1, 1))
        return np.linalg.qr(np.polynomial.legendre.legvander(places, degree) * self.used[:, None])[
            0
        ]
