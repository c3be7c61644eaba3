"""The formats of notes."""

from __future__ import annotations

from pathlib import Path

from mirost.core.options import checked_options
from mirost.loaders.documents import read_note_document
from mirost.loaders.midi import read_midi
from mirost.loaders.multi_f0 import read_multi_f0
from mirost.loaders.note_table import read_note_table
from mirost.notes import Notes

MIDI_EXTENSIONS = (".mid", ".midi", ".rmi", ".kar")


class Table:
    """A table with a row for each note or drum hit, or for each frame of a multi-F0 file."""

    gives = Notes
    extensions: tuple[str, ...] = (".tsv", ".csv")
    any_extension = True

    def __call__(self, path: Path) -> Notes:
        frames = read_multi_f0(path)
        return read_note_table(path) if frames is None else frames


class Mirex(Table):
    """The text files of MIREX and MAPS: notes, or the frequencies in each frame."""

    extensions = (".txt", ".f0")


@checked_options
class Midi:
    """A standard MIDI file, with its parts, instruments, lyrics, bends, pedals, beats and key.

    Options:
        pedal: Let the sustain pedal lengthen the notes.
        drums: Read channel 10 as the part "drums". If false, only from a track of that very name.
    """

    gives = Notes
    extensions = MIDI_EXTENSIONS

    def __init__(self, *, pedal: bool = False, drums: bool = True) -> None:
        self.pedal, self.drums = pedal, drums
        self._grid_matters = True

    def __call__(self, path: Path) -> Notes:
        return read_midi(path, pedal=self.pedal, drums=self.drums, grid_matters=self._grid_matters)

    def for_evaluator(self, evaluator: object) -> Midi:
        """Most evaluators would take a hit for a pitch, so only those that ask get the drums."""
        if getattr(evaluator, "takes", None) in Notes.carries.values():
            return self
        loader = Midi(pedal=self.pedal, drums=self.drums and getattr(evaluator, "drums", False))
        loader._grid_matters = False
        return loader


class Json:
    """Notes as mirost's own JSON."""

    gives = Notes
    extensions = (".json",)

    def __call__(self, path: Path) -> Notes:
        return read_note_document(path)


class Jams(Json):
    """The notes in a JAMS file, all of one annotator."""

    extensions = (".jams",)
