"""A score, as alignment sees it: chords in a row, each with a place and a position."""

from __future__ import annotations

import numpy as np

from mirost.notes import Notes
from mirost.notes.beats import Beats
from mirost.notes.parts import is_drum
from mirost.notes.transposing import transposed

_TOGETHER = 0.004  # seconds between notes of one chord, as rounding leaves them
_PLAIN_TEMPO = 120  # a MIDI file's, if it states none


class Score:
    """All the `notes`, with their `places`: their seconds in the score, the same within a chord.

    The `tones` are the notes that have a pitch. ``chord`` numbers their chords, whose places are
    the `chord_places`. ``beats`` are the score's own, or else a plain grid.
    """

    def __init__(self, notes: Notes) -> None:
        is_first = np.diff(notes.onset, prepend=-np.inf) > _TOGETHER
        self.places = notes.onset[is_first][np.cumsum(is_first) - 1]
        self.beats = notes.beats or Beats.steady(_PLAIN_TEMPO, 0, notes.offset.max())
        self.notes = notes.replace(**self._score_columns(notes))
        self.has_pitch = ~is_drum(notes)
        self.tones = self.notes[self.has_pitch]
        self.chord_places, self.chord = np.unique(self.places[self.has_pitch], return_inverse=True)

    def transposed(self, semitones: int) -> Score:
        """The same score in another key."""
        self.notes = transposed(self.notes, semitones)
        return self

    def _score_columns(self, notes: Notes) -> dict[str, np.ndarray | None]:
        """Each note's position from the start of the written score, its value and its bar."""
        given, start = notes.columns, self.beats.to_quarters(self.places)
        value = given.get("value", self.beats.to_quarters(notes.offset) - start)
        lines = self.beats.position[self.beats.number == 1]
        bar = given.get("bar", np.searchsorted(lines, start + 1e-3))
        position = given.get("written", given.get("position", start))
        if notes.beats is not None:
            position = position - min(self.beats.to_quarters(0.0), position.min())
        return {"position": position.round(4), "value": value.round(4), "bar": bar, "written": None}
