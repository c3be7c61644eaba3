"""Arrays of samples as recordings."""

from __future__ import annotations

import numbers
from collections.abc import Generator
from typing import Any

import numpy as np

from mirost.errors import MirostError, RecipeError
from mirost.readers.audio.recording import Recording, Report, piece_length


def array_recording(audio: Any, sample_rate: float | None) -> Recording:
    """Integers or floats. Of two axes, the shorter one counts the channels."""
    if sample_rate is None:
        raise RecipeError("An array of samples needs its rate; pass sample_rate.")
    if not isinstance(sample_rate, numbers.Real):
        raise RecipeError(f"The sample_rate cannot be {sample_rate!r:.60}; give a number, in Hz.")
    samples = _samples_by_channels(audio)
    zero, full_scale = _scale(samples)
    length = piece_length(samples.shape[1])

    def decode(first: int, _: Report) -> Generator[np.ndarray]:
        for start in range(first, len(samples), length):
            piece = np.ascontiguousarray(samples[start : start + length], np.float32)
            yield piece if full_scale == 1 else (piece - zero) / full_scale

    rate = int(sample_rate) if float(sample_rate).is_integer() else float(sample_rate)
    return Recording("The array", rate, samples.shape[1], len(samples) / (rate or 1), decode)


def _samples_by_channels(audio: Any) -> np.ndarray:
    try:
        samples = np.asarray(audio)
    except ValueError:
        raise MirostError("The array's channels differ in length; pad the shorter ones.") from None
    if samples.dtype.kind not in "iuf" or samples.ndim == 0:
        found = samples.dtype if samples.ndim else type(audio).__name__
        raise MirostError(f"Samples cannot be of the type {found}; give integers or floats.")
    if samples.size == 0:
        return np.zeros((0, 1), np.float32)
    if samples.squeeze().ndim > 2:
        raise MirostError(f"The array has the shape {samples.shape}; give samples x channels.")
    samples = np.atleast_2d(samples.squeeze())
    return samples if len(samples) >= samples.shape[1] else samples.T


def _scale(samples: np.ndarray) -> tuple[float, float]:
    """The value of silence, and the distance from there to full scale."""
    if samples.dtype.kind == "f":
        return 0.0, 1.0
    bits, unsigned = 8 * samples.itemsize, samples.dtype.kind == "u"
    if bits > 16:  # a wide type often holds narrow samples, as when they come from a list
        needed = max(int(samples.max()), -1 - int(samples.min())).bit_length() + (not unsigned)
        bits = next(depth for depth in (16, 32, 64) if depth >= needed)
    return 2.0 ** (bits - 1) * unsigned, 2.0 ** (bits - 1)
