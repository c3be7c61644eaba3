"""Notes as a score in MusicXML 4.0."""

from __future__ import annotations

from pathlib import Path

from mirost.core.options import checked_options
from mirost.notes import Notes


@checked_options
class MusicXml:
    """A score for a notation program; the extension .mxl compresses it.

    Options:
        title: Printed above the score. Without it, the file's name is.
    """

    takes = Notes
    extensions = (".musicxml", ".mxl")
    refiners = ("beats", "key", "swing", "quantize", "strings", "staves", "voices", "spelling")

    def __init__(self, *, title: str | None = None) -> None:
        self.title = title

    def __call__(self, notes: Notes, path: Path) -> None:
        from mirost.writers.musicxml.document import compress, document

        text = document(notes, path.stem if self.title is None else self.title)
        path.write_bytes(compress(text) if path.suffix.lower() == ".mxl" else text)
