"""Chords on their own."""

from __future__ import annotations

from pathlib import Path

from mirost.notes.chords import Chords
from mirost.writers.jams import chord_annotation, write_jams

_NEEDED = ("beats", "key", "chords")


class Lab:
    """A line for each chord: its start and end in seconds, and its label in Harte's syntax."""

    takes = Chords
    extensions = (".lab",)
    refiners = _NEEDED

    def __call__(self, chords: Chords, path: Path) -> None:
        lines = (f"{start:.4f}\t{end:.4f}\t{label}\n" for start, end, label in chords)
        path.write_bytes("".join(lines).encode())


class ChordJams:
    """A JAMS file with one annotation, in the namespace chord."""

    takes = Chords
    extensions = (".jams",)
    refiners = _NEEDED

    def __call__(self, chords: Chords, path: Path) -> None:
        write_jams([chord_annotation(chords)], float(chords.end.max(initial=0)), path)
