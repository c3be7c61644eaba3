"""Notes as a printed score."""

from __future__ import annotations

import importlib.util
from pathlib import Path
from typing import Literal

from mirost.core.options import checked_options
from mirost.errors import MirostError
from mirost.notes import Notes
from mirost.writers.musicxml import MusicXml


@checked_options
class Pdf:
    """A score to print, engraved by Verovio. It needs the extra `print`.

    Options:
        title: Printed above the score. Without it, the file's name is.
        paper: The size of the pages.
    """

    takes = Notes
    extensions = (".pdf",)
    refiners = MusicXml.refiners

    def __init__(self, *, title: str | None = None, paper: Literal["a4", "letter"] = "a4") -> None:
        if not all(map(importlib.util.find_spec, ("verovio", "typst"))):
            raise MirostError("A PDF needs more packages; run: pip install 'mirost[print]'")
        self.title, self.paper = title, paper

    def __call__(self, notes: Notes, path: Path) -> None:
        from mirost.writers.musicxml.document import document
        from mirost.writers.pdf.pages import print_score

        title = path.stem if self.title is None else self.title
        path.write_bytes(print_score(document(notes, title).decode(), title, self.paper))
