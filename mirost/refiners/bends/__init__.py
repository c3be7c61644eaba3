"""A pitch curve for each note."""

from __future__ import annotations

import numpy as np

from mirost.core.data import Signal
from mirost.core.refining import Context
from mirost.core.streams.blocks import frame
from mirost.core.streams.threads import ordered_map, read_ahead
from mirost.errors import RecipeError
from mirost.notes import Notes
from mirost.notes.crowds import refuse_crowds
from mirost.notes.parts import is_drum
from mirost.refiners.bends.curves import curves
from mirost.refiners.bends.peaks import HOP, RATE, SIZE, find_peaks
from mirost.refiners.bends.transport import follow

_BLOCK = 512  # frames
_MOST_AT_ONCE = 256  # notes; each takes half a megabyte in a block


class Bends:
    """Give each note a pitch curve, measured from A = 440 Hz. Drums get none."""

    takes = Notes
    needs = ("piece", "signal")

    def __call__(self, notes: Notes, context: Context = Context()) -> Notes:
        if context.signal is None:
            if notes.bend is not None:
                return notes
            raise RecipeError(
                "The refiner 'bends' listens to the recording, and there is none; give one, or "
                "leave the refiner out."
            )
        pitched = ~is_drum(notes)
        refuse_crowds(notes[pitched], _MOST_AT_ONCE, HOP / RATE, "bends")
        found = iter(find_bends(notes[pitched], context.signal, context.jobs))
        return notes.replace(bend=[next(found) if one else None for one in pitched])


def find_bends(notes: Notes, signal: Signal, jobs: int) -> list[np.ndarray]:
    """The curve of each note, all of which have a pitch."""
    # A note has the frames from the one nearest to its start, to the one nearest to its end.
    first, last = (
        np.rint((time - signal.start) * (RATE / HOP)).astype(int)
        for time in (notes.onset, notes.offset)
    )

    def measure(numbered: tuple[int, np.ndarray]) -> tuple[np.ndarray, ...]:
        start, block = numbered[0] * _BLOCK, numbered[1]
        near = np.flatnonzero((first < start + len(block)) & (last >= start))
        numbers = start + np.arange(len(block))[:, None]
        frames, which = np.nonzero((first[near] <= numbers) & (numbers <= last[near]))
        rows = near[which]
        ages = signal.start + (start + frames) * (HOP / RATE) - notes.onset[rows]
        return rows, ages.clip(0), *follow(find_peaks(block), frames, notes.midi[rows])

    blocks = frame(signal.read(RATE), SIZE, HOP, SIZE // 2, _BLOCK)
    found = ordered_map(measure, enumerate(read_ahead(blocks, 16) if jobs > 1 else blocks), jobs)
    columns = [np.concatenate(column) for column in zip(*found, strict=True)]
    order = np.argsort(columns[0], kind="stable")
    return curves(len(notes), *(column[order] for column in columns))
