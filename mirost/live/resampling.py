"""Resampling that waits 1.5 ms. The file reader's is better, but holds back up to 40 ms."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np

_REACH = 0.0015  # seconds to either side


def resample_promptly(
    pieces: Iterator[np.ndarray], source: float, target: float
) -> Iterator[np.ndarray]:
    """A short filter against aliases, then cubic interpolation. No sample is moved in time."""
    if source == target:
        yield from pieces
        return
    import soxr

    reach, band = round(_REACH * source), min(1, target / source)
    taps = band * np.sinc(band * np.arange(-reach, reach + 1)) * np.kaiser(2 * reach + 1, 6)
    stream = soxr.ResampleStream(source, target, 1, quality="QQ")
    held = silence = np.zeros(reach, np.float32)
    for piece in itertools.chain(pieces, [silence]):
        held = np.concatenate([held, piece])
        if len(held) > 2 * reach:
            yield stream.resample_chunk(np.convolve(held, taps, "valid").astype(np.float32))
            held = held[-2 * reach :]
    yield stream.resample_chunk(silence[:0], last=True)
