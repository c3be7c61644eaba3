"""Notes from a file of any known kind."""

from __future__ import annotations

import os
from pathlib import Path

from mirost.loaders.documents import read_note_document
from mirost.loaders.midi import read_midi
from mirost.loaders.multi_f0 import read_multi_f0
from mirost.loaders.note_table import read_note_table
from mirost.notes import Notes

MIDI_EXTENSIONS = (".mid", ".midi", ".rmi", ".kar")
_DOCUMENT_EXTENSIONS = (".jams", ".json")
NOTE_EXTENSIONS = (".tsv", ".csv", *MIDI_EXTENSIONS, ".jams", ".txt", ".f0", ".json")


def read_notes(path: str | os.PathLike[str], *, pedal: bool = False, drums: bool = False) -> Notes:
    """Read MIDI, JAMS, mirost's JSON, a note table, a MAPS text file or a MIREX multi-F0 file.

    With `pedal`, MIDI's sustain pedal lengthens the notes. With `drums`, MIDI's channel 10 is read
    as the part "drums"; without, only if its track has that very name, as mirost writes it.
    """
    path = Path(path)
    if path.suffix.lower() in MIDI_EXTENSIONS:
        return read_midi(path, pedal=pedal, drums=drums)
    if path.suffix.lower() in _DOCUMENT_EXTENSIONS:
        return read_note_document(path)
    frames = read_multi_f0(path)
    return read_note_table(path) if frames is None else frames
