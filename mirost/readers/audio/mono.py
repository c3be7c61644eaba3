"""From any channels at any rate to one channel at the rate that a front-end wants."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator

import numpy as np

from mirost.readers.audio.mixing import Mixer
from mirost.readers.audio.recording import piece_length

_OFFSET = 0.02  # standard deviations, which the mean of real sound stays far below


def mix_down(pieces: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
    """Mix samples x channels, without a DC offset and without letting channels cancel."""
    offset = None
    for mono in _mixed(_even_pieces(pieces)):
        if offset is None:
            # Front-ends ignore a constant, but not the steps that it makes at the signal's ends.
            mean = np.float32(mono.mean(dtype=np.float64))
            offset = mean if abs(mean) > _OFFSET * (mono - mean).std() else 0
        yield mono - offset if offset else mono


def fit_channels(pieces: Iterable[np.ndarray], channels: int) -> Iterator[np.ndarray]:
    """Samples x `channels`. Pieces that have another number give their mix on each."""
    for count, run in itertools.groupby(pieces, lambda piece: piece.shape[1]):
        if count == channels:
            yield from run
        else:
            yield from (np.repeat(mono[:, None], channels, axis=1) for mono in _mixed(run))


def resample(
    pieces: Iterable[np.ndarray], source: float, target: float, channels: int | None = None
) -> Iterator[np.ndarray]:
    """Samples, or samples x `channels`, at another rate and with no delay."""
    if source == target:
        yield from pieces
        return
    import soxr

    # The lower qualities save almost nothing, and lose the top of the band or let aliases in.
    stream = soxr.ResampleStream(source, target, channels or 1, quality="MQ")
    yield from map(stream.resample_chunk, pieces)
    yield stream.resample_chunk(np.zeros((0, channels) if channels else 0, np.float32), last=True)


def _even_pieces(pieces: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
    """Cut the stream at fixed places, so that no result depends on how it was cut before."""
    held: list[np.ndarray] = []
    count = 0
    for piece in pieces:
        length = piece_length(piece.shape[1])
        while len(piece):
            held.append(piece[: length - count])
            piece, count = piece[length - count :], count + len(held[-1])
            if count == length:
                yield held[0] if len(held) == 1 else np.concatenate(held)
                held, count = [], 0
    if held:
        yield np.concatenate(held)


def _mixed(pieces: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
    mixer = None
    for piece in pieces:
        mixer = mixer or Mixer(piece.shape[1])
        yield mixer(piece)
