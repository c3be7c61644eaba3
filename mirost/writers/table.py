"""Notes as a table."""

from __future__ import annotations

from pathlib import Path

from mirost.notes import Note, Notes


class Tsv:
    """The columns onset, offset, midi and velocity under a header line, separated by tabs."""

    takes = Notes
    extensions = (".tsv",)
    separator = "\t"

    def __call__(self, notes: Notes, path: Path) -> None:
        row = self.separator.join(["{:.4f}", "{:.4f}", "{}", "{}\n"])
        lines = [self.separator.join(Note._fields) + "\n", *(row.format(*note) for note in notes)]
        path.write_bytes("".join(lines).encode())


class Csv(Tsv):
    """The columns onset, offset, midi and velocity under a header line, separated by commas."""

    extensions = (".csv",)
    separator = ","
