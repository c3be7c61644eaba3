"""What note decoders share: pairing the starts and ends they find in blocks into whole notes."""

from __future__ import annotations

import itertools
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Annotated, NamedTuple

import numpy as np
from annotated_types import Ge, Le

from mirost.core.data import Activations
from mirost.core.streams.blocks import with_context
from mirost.errors import RecipeError
from mirost.notes import Midi, Notes, check_range
from mirost.notes.frames import target_pitches

Sensitivity = Annotated[float, Ge(0), Le(1)]
Seconds = Annotated[float, Ge(0)]

_LOUD_VELOCITY = 105  # given to the loudest notes, so that velocities do not depend on the gain


class Events(NamedTuple):
    """Starts or ends of notes in one block: the row and the fractional column of each."""

    rows: np.ndarray
    columns: np.ndarray
    amplitudes: np.ndarray  # zero for ends


class NoteDecoder(ABC):
    """A note lasts from its start until its pitch next ends or starts again."""

    def __init__(self, sensitivity: float, min_length: float, lowest: Midi, highest: Midi) -> None:
        check_range(lowest, highest)
        self.sensitivity, self.min_length = sensitivity, min_length
        self.lowest, self.highest = lowest, highest

    @abstractmethod
    def context(self, step: float) -> tuple[int, int]:
        """The frames needed before and after each frame, when they are `step` seconds apart."""

    @abstractmethod
    def find(self, window: Activations, step: float) -> tuple[Events, Events]:
        """The starts and the ends that lie in a window between its two margins of context."""

    def events(self, blocks: Iterator[Activations]) -> Iterator[np.ndarray]:
        """For each block, rows of (time, MIDI number, amplitude). An end has no amplitude."""
        first = next(blocks)
        pitches = target_pitches(first)
        step = frame_step(first)
        before, after = self.context(step)
        for window in with_context(itertools.chain([first], blocks), before, after):
            assert window.times is not None
            found = zip(*self.find(window, step), strict=True)
            rows, columns, amplitudes = map(np.concatenate, found)
            times = window.times[before] + (columns - before) * step
            table = np.column_stack([times.clip(0), pitches[rows], amplitudes])
            yield table[(table[:, 1] >= self.lowest) & (table[:, 1] <= self.highest)]
            end = window.times[len(window) - after - 1] + step / 2
        yield np.column_stack([np.full(len(pitches), end), pitches, np.zeros(len(pitches))])

    def __call__(self, blocks: Iterator[Activations]) -> Notes:
        return self.assemble(np.concatenate(list(self.events(blocks))))

    def assemble(self, events: np.ndarray) -> Notes:
        """The notes that rows of `events` describe."""
        times, pitches, amplitudes = events[np.lexsort((events[:, 0], events[:, 1]))].T
        lengths = np.diff(times)
        long_enough = lengths >= max(self.min_length, 0.001)
        starts = np.flatnonzero((amplitudes[:-1] > 0) & long_enough & (np.diff(pitches) == 0))
        if not len(starts):
            return Notes()
        loud = np.sort(amplitudes[starts])[len(starts) * 49 // 50]
        velocities = velocity(amplitudes[starts], loud)
        onsets, offsets = times[starts].round(4), times[starts + 1].round(4)
        return Notes(np.column_stack([onsets, offsets, pitches[starts], velocities]))


def velocity(amplitude: np.ndarray, loud: float) -> np.ndarray:
    """MIDI velocities, beside a note that is `loud`. General MIDI squares them for amplitude."""
    return np.clip(_LOUD_VELOCITY * np.sqrt(amplitude / loud), 1, 127)


def peaks(curve: np.ndarray, candidates: np.ndarray, first: int, reach: int) -> list[np.ndarray]:
    """The rows and columns where `curve` is highest within `reach` columns.

    Only the `candidates` are tried: a mask over the curve's columns from `first` on.
    """
    rows, columns = np.nonzero(candidates)
    columns += first
    for distance in range(1, reach + 1):
        height = curve[rows, columns]
        kept = (height > curve[rows, columns - distance]) & (
            height >= curve[rows, columns + distance]
        )
        rows, columns = rows[kept], columns[kept]
    return [rows, columns]


def frame_step(block: Activations) -> float:
    """The seconds from one frame to the next."""
    if step := block.attributes.get("step"):
        return float(step)
    if block.times is None or len(block) < 2:
        raise RecipeError("Decoding notes needs two or more spectra with times.")
    return float(block.times[1] - block.times[0])
