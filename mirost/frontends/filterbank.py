"""Triangular filters over a windowed Fourier transform."""

from __future__ import annotations

import numpy as np

from mirost.frontends.fourier import magnitudes

_GROUPS = 6  # the filters are applied in this many groups, each on only the bins it covers


class Filterbank:
    """N x size frames to M x N magnitudes, around M `centres` in Hz and `widths` to each side."""

    def __init__(
        self, window: np.ndarray, rate: int, centres: np.ndarray, widths: np.ndarray
    ) -> None:
        self.window = window
        hertz = np.fft.rfftfreq(len(window), 1 / rate)
        # Where the Fourier bins are further apart than the filters, the triangles interpolate.
        weights = np.maximum(0, 1 - np.abs(hertz[:, None] - centres) / np.maximum(widths, hertz[1]))
        weights[:2] = 0  # a constant offset leaks into these
        self.groups = []
        for group in np.array_split(weights.astype(np.float32), _GROUPS, axis=1):
            first, last = np.flatnonzero(group.any(axis=1))[[0, -1]]
            self.groups.append((slice(first, last + 1), group[first : last + 1].copy()))

    def __call__(self, frames: np.ndarray) -> np.ndarray:
        power = magnitudes(frames, self.window, slice(self.groups[-1][0].stop)) ** 2
        filtered = np.hstack([power[:, covered] @ group for covered, group in self.groups])
        return np.sqrt(filtered, out=filtered).T
