"""The refiner that changes the key."""

from __future__ import annotations

from typing import Annotated

from annotated_types import Ge, Le

from mirost.core.options import checked_options
from mirost.core.refining import Context
from mirost.notes import Notes
from mirost.notes.transposing import transposed


@checked_options
class Transpose:
    """Move the notes, the key and the chords together. Drums stay as they are.

    Options:
        semitones: How far up; a negative number is down.
    """

    takes = Notes

    def __init__(self, *, semitones: Annotated[int, Ge(-48), Le(48)] = 0) -> None:
        self.semitones = semitones

    def __call__(self, notes: Notes, context: Context = Context()) -> Notes:
        return transposed(notes, self.semitones)
