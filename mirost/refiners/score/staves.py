"""The refiner that shares notes between the hands."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge, Le

from mirost.core.options import checked_options
from mirost.core.refining import Context
from mirost.model.file import Model
from mirost.notes import Notes
from mirost.notes.parts import DRUMS, KEYBOARDS, MELODY, by_part, instrument_of, programs
from mirost.refiners.score.given import has
from mirost.refiners.score.hands import on_lower_staff

_ONE_STAFF = ("voice", MELODY, "bass", DRUMS)
_CLEFS = ((53, 96), (28, 69))  # the pitches that a treble and a bass staff can show


@checked_options
class Staves:
    """Give each note a `staff`: 1, or 2 for a keyboard's left hand.

    A single line, and each part of an ensemble, has one staff unless it is too wide for any clef.
    A named instrument has the staves that are usual for it.

    Options:
        split: The lowest pitch of the right hand. Without it, a small network follows the hands.
        model: A file that `mirost train --task hands` wrote, in place of the shipped network.
    """

    takes = Notes
    needs = ("piece",)

    def __init__(
        self,
        *,
        split: Annotated[int, Ge(0), Le(127)] | None = None,
        model: Literal["hands"] | Path = "hands",
    ) -> None:
        self.split, self._model = split, Model.load(model, "hands")

    def __call__(self, notes: Notes, context: Context = Context()) -> Notes:
        if self.split is None and has(notes, "staff"):
            return notes
        staff = np.ones(len(notes), int)
        for name, rows in by_part(notes).items():
            own = notes[rows]
            if self.split is None and has(own, "staff"):
                staff[rows] = own.staff
            elif (instrument := instrument_of(notes, name)) and self.split is None:
                if instrument.staves > 1 and len(own):
                    staff[rows] += _left_hand(self._model, own)
            elif (instrument and instrument.staves == 1) or name in _ONE_STAFF or not len(own):
                continue
            elif self.split is not None:
                staff[rows] += own.midi < self.split
            elif not _fits_one_clef(own) or (len(own) == len(notes) and _is_keyboard(own)):
                staff[rows] += _left_hand(self._model, own)
        return notes.replace(staff=staff, voice=None)


def _fits_one_clef(notes: Notes) -> bool:
    return any(np.mean((notes.midi >= low) & (notes.midi <= high)) > 0.95 for low, high in _CLEFS)


def _is_keyboard(notes: Notes) -> bool:
    """Whether it has chords, and is not known to be another instrument."""
    overlap = np.minimum(notes.offset[:-1], notes.offset[1:]) - notes.onset[1:]
    chords = overlap.clip(min=0).sum() > 0.25 * (notes.offset - notes.onset).sum()
    return bool(chords and programs(notes).min() < KEYBOARDS)


def _left_hand(model: Model, notes: Notes) -> np.ndarray:
    """A grace note goes with the nearest of the notes that it leads to."""
    grace = notes.value == 0 if has(notes, "position", "value") else np.zeros(len(notes), bool)
    grace &= not grace.all()
    main = notes[~grace]
    left = np.zeros(len(notes), bool)
    left[~grace] = lower = on_lower_staff(model, main.onset, main.offset, main.midi)
    for note in np.flatnonzero(grace):
        start = min(len(main) - 1, int(np.searchsorted(main.onset, notes.onset[note])))
        stop = np.searchsorted(main.onset, main.onset[start], side="right")
        left[note] = lower[start + np.abs(main.midi[start:stop] - notes.midi[note]).argmin()]
    return left
