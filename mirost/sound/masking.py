"""Dividing a recording in two, with a transport plan as the mask."""

from __future__ import annotations

import itertools
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from mirost.core.streams.blocks import frame
from mirost.frontends.fourier import hann
from mirost.readers.audio import Recording
from mirost.transport.plans import by_loudness

_HOP, _OVERLAP = 0.04, 4  # seconds, and the windows that cover each sample
_RELEASE = 0.7  # of a note's activity is left after a hop: it rings on in the room
_BLOCK = 1 << 18  # samples handled at a time, over all channels


class Parts(NamedTuple):
    """The chosen notes and everything else, as samples x channels. They sum to the recording."""

    part: np.ndarray
    rest: np.ndarray
    sample_rate: float

    @classmethod
    def joined(cls, pieces: Iterable[Parts], recording: Recording) -> Parts:
        """All the pieces of a recording as one."""
        nothing = np.zeros((0, recording.channels), np.float32)
        parts, rests, _ = zip(cls(nothing, nothing, recording.rate), *pieces, strict=True)
        return cls(np.concatenate(parts), np.concatenate(rests), recording.rate)

    def unclipped(self) -> Parts:
        """What one part has beyond full scale goes to the other, so that files keep their sum."""
        whole = self.part + self.rest
        part = self.part.clip(np.maximum(-1, whole - 1), np.minimum(1, whole + 1))
        return Parts(part, whole - part, self.sample_rate)


class Targets(NamedTuple):
    """What a recording is shared among. The `chosen` targets make up the part.

    ``kernel(hertz)`` has a column for each target. ``activity(times)`` has a row for each, and is
    asked for later and later times. A `contrast` of 1 shares out magnitude, and of 2 energy.
    """

    kernel: Callable[[np.ndarray], np.ndarray]
    chosen: np.ndarray
    activity: Callable[[np.ndarray], np.ndarray]
    contrast: float


def mask(
    recording: Recording, start: float, end: float | None, targets: Targets
) -> Iterator[Parts]:
    """Consecutive pieces of the two parts. Memory does not grow with the recording's length."""
    hop = round(_HOP * recording.rate)
    size = hop * _OVERLAP
    window = hann(size)
    dual = window * (hop / np.sum(window**2))
    kernel = targets.kernel(np.fft.rfftfreq(size, 1 / recording.rate))
    done, last = -1, np.zeros(len(targets.chosen))  # the first frame is a hop before the start

    def keep(frames: np.ndarray) -> np.ndarray:
        nonlocal done, last
        numbers, done = done + np.arange(frames.shape[1]), done + frames.shape[1]
        activity = targets.activity(start + numbers * hop / recording.rate)
        for column in activity.T:
            last = np.maximum(column, _RELEASE * last, out=column)
        spectra = np.fft.rfft(frames * window)
        # One mask for all channels, so that each note stays where it is between the speakers.
        plan = by_loudness(kernel, np.abs(spectra).mean(axis=0).T, activity)
        sides = (targets.chosen, ~targets.chosen)
        ours, theirs = (plan.share(side).T ** targets.contrast for side in sides)
        return np.fft.irfft(spectra * (ours / (ours + theirs))) * dual

    waiting: deque[np.ndarray] = deque()  # the pieces whose parts are not out yet

    def pieces() -> Iterator[np.ndarray]:
        for piece in recording.read(start, end):
            waiting.append(piece)
            yield piece

    held = np.zeros((0, recording.channels), np.float32)
    for kept in _overlap_add(map(keep, _frames(pieces(), recording.channels, size, hop)), hop):
        held = np.concatenate([held, kept])
        while waiting and len(held) >= len(waiting[0]):
            part, held = np.split(held, [len(waiting[0])])
            yield Parts(part, waiting.popleft() - part, recording.rate)


def _frames(
    pieces: Iterator[np.ndarray], channels: int, size: int, hop: int
) -> Iterator[np.ndarray]:
    """Blocks of channels x frames x size, so padded that as many frames cover every sample."""
    count = max(1, _BLOCK // (hop * channels))
    padding = np.zeros(size * channels, np.float32)
    interleaved = itertools.chain(map(np.ravel, pieces), [padding])
    span, stride = size * channels, hop * channels
    for frames in frame(interleaved, span, stride, span - stride, count):
        yield np.ascontiguousarray(frames.reshape(-1, size, channels).transpose(2, 0, 1))


def _overlap_add(blocks: Iterator[np.ndarray], hop: int) -> Iterator[np.ndarray]:
    """The inverse of `_frames`, but for the padding at the end."""
    tail, skip = np.float32(0), (_OVERLAP - 1) * hop
    for block in blocks:
        channels, count, _ = block.shape
        hops = np.zeros((channels, count + _OVERLAP - 1, hop), np.float32)
        hops[:, : _OVERLAP - 1] = tail
        for n in range(_OVERLAP):
            hops[:, n : n + count] += block[:, :, n * hop : (n + 1) * hop]
        tail = hops[:, count:]  # type: ignore[assignment]
        yield hops[:, :count].reshape(channels, -1).T[skip:]
        skip = max(0, skip - count * hop)
