"""The refiner that keeps only the tune."""

from __future__ import annotations

import re

import numpy as np

from mirost.core.refining import Context
from mirost.notes import Note, Notes
from mirost.notes.parts import MELODY, by_part, pitched
from mirost.notes.top_line import top_line

_SUNG = re.compile(r"voice|vocal|vox|melod|tune|lead|sopran|sing", re.IGNORECASE)
_FEWEST = 6  # notes of a part that can be the tune


class Melody:
    """Keep one line, as the part "melody": the sung part, or else the top line of all."""

    takes = Notes
    needs = ("piece",)

    def __call__(self, notes: Notes, context: Context = Context()) -> Notes:
        if not len(notes):
            return notes
        tones = pitched(notes)
        upper = tones if tones.part is None else tones[tones.part != "bass"]
        source = _sung_part(tones) or upper or tones
        rows = {(note.onset, note.midi): row for row, note in enumerate(source)}
        line = source[np.array([rows[one.onset, one.midi] for one in _one_line(source)], int)]
        ends = np.minimum(line.offset, np.append(line.onset[1:], np.inf))
        layout = dict.fromkeys(("staff", "voice", "pedal", "parts", "string", "fret"))
        first = notes.first_onset if notes.first_onset is not None else notes.onset[0]
        return line.replace(offset=ends, part=MELODY, first_onset=first, **layout)


def _sung_part(notes: Notes) -> Notes | None:
    """The first part that has lyrics, or else a name such as voice."""
    parts = {name: notes[rows] for name, rows in by_part(notes).items() if len(rows) >= _FEWEST}
    with_words = (one for one in parts.values() if any(one.columns.get("lyric", ())))
    named = (one for name, one in parts.items() if _SUNG.search(name))
    return next(with_words, None) or next(named, None)


def _one_line(notes: Notes) -> list[Note]:
    has_chords = (np.minimum(notes.offset[:-1], notes.offset[1:]) - notes.onset[1:] > 0.1).any()
    return top_line(notes) if has_chords else list(notes)
