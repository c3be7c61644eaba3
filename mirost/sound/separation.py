"""Taking a range of notes out of a recording, with the transport plan as a mask."""

from __future__ import annotations

import itertools
import re
from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from mirost.core.blocks import frame
from mirost.core.data import Activations, join
from mirost.core.errors import RecipeError
from mirost.core.pipeline import Pipeline
from mirost.frontends.fourier import hann
from mirost.notes import check_range, midi_to_hz, note_number
from mirost.notes.frames import target_pitches
from mirost.readers.audio import Audio, Recording
from mirost.transport.plans import Partials

_HOP, _OVERLAP = 0.04, 4  # seconds, and the windows that cover each sample
_RELEASE = 0.7  # of a note's activity is left after a hop: it rings on in the room
_CONTRAST = 1.5  # between shares of magnitude, at 1, and shares of energy, at 2
_BLOCK = 1 << 18  # samples handled at a time, over all channels
_RANGE = re.compile(r"(\d+|[a-g][#b]?-?\d)(?:\s*[-\u2013]\s*(\d+|[a-g][#b]?-?\d))?", re.IGNORECASE)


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


def parse_pitches(pitches: str | Iterable[int]) -> list[int]:
    """The MIDI numbers that a text such as "21-59" or "A0-B3,72" names."""
    if not isinstance(pitches, str):
        pitches = ",".join(map(str, pitches if isinstance(pitches, Iterable) else [pitches]))
    chosen: list[int] = []
    for text in pitches.split(","):
        match = _RANGE.fullmatch(text.strip())
        names = match.groups(match[1]) if match else ("", "")
        lowest, highest = (int(name) if name.isdigit() else note_number(name) for name in names)
        if lowest is None or highest is None or not 0 <= min(lowest, highest) <= highest <= 127:
            raise RecipeError(
                f"The pitches cannot be {text!r:.40}; give notes from 0 to 127, as in 21-59 or "
                "A0-B3."
            )
        check_range(lowest, highest)
        chosen += range(lowest, highest + 1)
    return chosen


def split(pipeline: Pipeline, recording: Recording, pitches: list[int]) -> Iterator[Parts]:
    """Consecutive pieces of the two parts. Memory does not grow with the recording's length."""
    if not isinstance(reader := pipeline.stage("reader"), Audio):
        raise RecipeError("Separating needs the reader 'audio'; use a recipe for recordings.")
    blocks = pipeline.activations(reader.signal(recording))
    first = next(blocks)
    notes = target_pitches(first)
    if not (chosen := np.isin(notes, pitches)).any():
        raise RecipeError(
            f"The recipe knows only the notes {notes.min():g} to {notes.max():g}; choose pitches "
            "among them."
        )
    hop = round(_HOP * recording.rate)
    size = hop * _OVERLAP
    window = hann(size)
    dual = window * (hop / np.sum(window**2))
    fundamentals = midi_to_hz(notes) if first.positions is None else first.positions
    partials = Partials(np.fft.rfftfreq(size, 1 / recording.rate), fundamentals)
    activity = _Activity(first, blocks, hop / recording.rate)

    def keep(frames: np.ndarray) -> np.ndarray:
        spectra = np.fft.rfft(frames * window)
        # One mask for all channels, so that each note stays where it is between the speakers.
        plan = partials(np.abs(spectra).mean(axis=0).T, activity.take(frames.shape[1]))
        ours, theirs = (plan.share(side).T ** _CONTRAST for side in (chosen, ~chosen))
        return np.fft.irfft(spectra * (ours / (ours + theirs))) * dual

    waiting: deque[np.ndarray] = deque()  # the pieces whose parts are not out yet

    def pieces() -> Iterator[np.ndarray]:
        for piece in recording.read(reader.start, reader.end):
            waiting.append(piece)
            yield piece

    held = np.zeros((0, recording.channels), np.float32)
    for kept in _overlap_add(map(keep, _frames(pieces(), recording.channels, size, hop)), hop):
        held = np.concatenate([held, kept])
        while waiting and len(held) >= len(waiting[0]):
            part, held = np.split(held, [len(waiting[0])])
            yield Parts(part, waiting.popleft() - part, recording.rate)


class _Activity:
    """The activations at the mask's own frames, which begin one hop before the recording."""

    def __init__(self, first: Activations, blocks: Iterator[Activations], step: float) -> None:
        assert first.times is not None
        self.held, self.blocks, self.step = first, blocks, step
        self.time, self.last = first.times[0] - step, np.zeros(len(first.names))

    def take(self, count: int) -> np.ndarray:
        times = self.time + self.step * np.arange(count)
        self.time += self.step * count
        while (known := self.held.times) is not None and known[-1] < self.time:
            if (block := next(self.blocks, None)) is None:
                break
            self.held = join([self.held, block])
        assert known is not None
        values = np.array([np.interp(times, known, row) for row in self.held.values])
        self.held = self.held[max(0, int(np.searchsorted(known, self.time)) - 1) :]
        for column in values.T:
            self.last = np.maximum(column, _RELEASE * self.last, out=column)
        return values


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
