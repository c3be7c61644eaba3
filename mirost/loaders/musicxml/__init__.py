"""Scores in MusicXML.

lxml parses them. Of the libraries that know the format, partitura takes seconds to import and may
download a soundfont as it does, and music21 would add over 100 MB to the install.
"""

from __future__ import annotations

from pathlib import Path

from mirost.errors import MirostError
from mirost.notes import Notes


class MusicXml:
    """A score as it would be played: with its repeats, tempo marks and ties, at sounding pitch."""

    gives = Notes
    extensions = (".musicxml", ".mxl", ".xml")

    def __call__(self, path: Path) -> Notes:
        from mirost.loaders.musicxml.document import open_document
        from mirost.loaders.musicxml.measures import read_parts
        from mirost.loaders.musicxml.playing import play

        document = open_document(path)
        try:
            return play(read_parts(document), path)
        except (ValueError, LookupError, ArithmeticError) as error:
            raise MirostError(
                f"{path} has a value that MusicXML does not allow ({error!s:.80}); export it again."
            ) from None
