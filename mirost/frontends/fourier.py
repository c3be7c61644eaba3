"""What the front-ends share: the framing options and the windowed Fourier transform."""

from __future__ import annotations

from typing import Annotated

import numpy as np
from annotated_types import Ge, Gt, Le, Lt

from mirost.errors import RecipeError

Rate = Annotated[int, Ge(1000), Le(192_000)]
Window = Annotated[float, Ge(0.004), Le(2)]
Overlap = Annotated[float, Ge(0), Lt(1)]
Power = Annotated[float, Gt(0), Le(4)]
Hertz = Annotated[float, Gt(0)]


def framing(rate: int, window: float, overlap: float) -> tuple[int, int]:
    """The size and hop in samples. The size is even, so that a sample lies at its centre."""
    size = 2 * round(window * rate / 2)
    return size, max(1, round(size * (1 - overlap)))


def check_band(fmin: float, fmax: float, rate: int) -> None:
    """Refuse a range of frequencies that is empty at this sample rate."""
    if fmin >= min(fmax, rate / 2):
        raise RecipeError(
            f"The frontend's fmin, {fmin:g} Hz, must be below fmax and half the rate."
        )


def hann(size: int) -> np.ndarray:
    """A periodic Hann window, scaled so that a sinusoid's peak reads its amplitude."""
    return (2 - 2 * np.cos(2 * np.pi * np.arange(size) / size)).astype(np.float32)


def magnitudes(frames: np.ndarray, window: np.ndarray, bins: slice = slice(None)) -> np.ndarray:
    """N x size frames to the magnitudes of their Fourier `bins`, N x bins."""
    # With its default norm NumPy computes in float64, at half the speed.
    return np.abs(np.fft.rfft(frames * window, norm="forward")[:, bins])
