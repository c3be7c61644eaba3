"""Notes from a file of any known kind."""

from __future__ import annotations

import itertools
import os
from pathlib import Path

from mirost.notes import Notes
from mirost.readers.midi import read_midi_parts
from mirost.readers.note_table import read_note_table

MIDI_EXTENSIONS = (".mid", ".midi", ".rmi", ".kar")
NOTE_EXTENSIONS = (".tsv", ".csv", *MIDI_EXTENSIONS, ".txt")


def read_notes(path: str | os.PathLike[str], *, pedal: bool = False) -> Notes:
    """Read a MIDI file or a note table. With `pedal`, MIDI's sustain pedal lengthens the notes."""
    path = Path(path)
    if path.suffix.lower() in MIDI_EXTENSIONS:
        return Notes(itertools.chain(*read_midi_parts(path, pedal=pedal)))
    return read_note_table(path)
