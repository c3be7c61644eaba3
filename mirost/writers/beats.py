"""Beats as a table."""

from __future__ import annotations

from pathlib import Path

from mirost.notes.beats import Beats


class BeatTable:
    """The columns time and beat under a header line. Beat 1 is a downbeat."""

    takes = Beats
    extensions = (".beats", ".tsv", ".csv", ".txt")
    refiners = ("beats",)

    def __call__(self, beats: Beats, path: Path) -> None:
        separator = "," if path.suffix.lower() == ".csv" else "\t"
        rows = zip(map("{:.4f}".format, beats.time), map(str, beats.number), strict=True)
        lines = [separator.join(row) + "\n" for row in [("time", "beat"), *rows]]
        path.write_bytes("".join(lines).encode())
