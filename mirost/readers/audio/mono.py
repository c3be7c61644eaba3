"""From any channels at any rate to one channel at the rate that a front-end wants."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from mirost.readers.audio.recording import piece_length

_STRIDE = 31  # one sample in so many is enough to compare channels
_CLEAR = 0.1  # a correlation that overturns an earlier choice of polarity
_FADE = 2048  # samples over which a channel changes its polarity
_OFFSET = 0.02  # standard deviations, which the mean of real sound stays far below


def mix_down(pieces: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
    """Average samples x channels, without a DC offset and without letting channels cancel."""
    offset = None
    for mono in _average_in_phase(_even_pieces(pieces)):
        if offset is None:
            # Front-ends ignore a constant, but not the steps that it makes at the signal's ends.
            mean = np.float32(mono.mean(dtype=np.float64))
            offset = mean if abs(mean) > _OFFSET * (mono - mean).std() else 0
        yield mono - offset if offset else mono


def resample(pieces: Iterable[np.ndarray], source: float, target: float) -> Iterator[np.ndarray]:
    """One channel at another rate, with no delay."""
    if source == target:
        yield from pieces
        return
    import soxr

    # The lower qualities save almost nothing, and lose the top of the band or let aliases in.
    stream = soxr.ResampleStream(source, target, 1, quality="MQ")
    yield from map(stream.resample_chunk, pieces)
    yield stream.resample_chunk(np.zeros(0, np.float32), last=True)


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


def _average_in_phase(pieces: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
    """Each channel takes the polarity in which it has so far agreed with the loudest one."""
    weights = None
    for piece in pieces:
        channels = piece.shape[1]
        if channels == 1:
            yield piece[:, 0]
            continue
        if weights is None:
            covariance, signs = np.zeros((channels, channels)), np.zeros(channels)
        some = np.array(piece[::_STRIDE].T, np.float64, order="C")
        some -= some.mean(axis=1, keepdims=True)
        covariance += some @ some.T
        signs = _polarities(covariance, signs)
        before, weights = weights, np.where(signs < 0, -1, 1).astype(np.float32) / channels
        mono = piece @ weights
        if before is not None and (before != weights).any():
            fade = np.linspace(1, 0, _FADE, dtype=np.float32)[: len(piece)]
            mono[:_FADE] += fade * (piece[:_FADE] @ (before - weights))
        yield mono


def _polarities(covariance: np.ndarray, signs: np.ndarray) -> np.ndarray:
    """1 or -1 for each channel, or 0 while it has been silent. `signs` are the last ones."""
    power = covariance.diagonal()
    loudest = power.argmax()
    agreement = covariance[loudest] * (signs[loudest] or 1)
    clear = np.abs(agreement) > _CLEAR * np.sqrt(power * power[loudest])
    return np.where(clear | (signs == 0), np.sign(agreement), signs)
