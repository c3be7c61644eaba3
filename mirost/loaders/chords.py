"""Chords from the files that data sets have them in."""

from __future__ import annotations

import re
import warnings
from pathlib import Path

from mirost.errors import MirostError, MirostWarning
from mirost.files.table import read_table
from mirost.files.text import read_text
from mirost.loaders.documents import MALFORMED, read_json
from mirost.loaders.jams import jams_chords
from mirost.notes.chords import Chords
from mirost.notes.harmony import parse_chord


class Lab:
    """A line for each chord: its start and end in seconds, and its label in Harte's syntax."""

    gives = Chords
    extensions = (".lab",)
    any_extension = True

    def __call__(self, path: Path) -> Chords:
        table = read_table(path)
        if not table.rows and (table.header or not read_text(path).strip()):
            return Chords()
        if table.width < 3:
            raise MirostError(
                f"{path} is no list of chords; give each a start, an end and a label."
            )
        # Commas may part the columns, and the degrees within a label too.
        labels = [re.sub(r"\s", "", ",".join(row[2:])) for row in table.rows]
        for line, label in zip(table.lines, labels, strict=True):
            try:
                parse_chord(label)
            except MirostError as error:
                raise MirostError(f"{path}, line {line}: {error}") from None
        starts, ends = table.column(0), table.column(1)
        try:
            return Chords(zip(starts, ends, labels, strict=True))
        except MirostError as error:
            raise MirostError(f"{path}: {error}") from None


class ChordJams:
    """The first annotation of chords in a JAMS file."""

    gives = Chords
    extensions = (".jams",)

    def __call__(self, path: Path) -> Chords:
        document = read_json(path)
        try:
            annotations = document["annotations"]
            found = [one for one in annotations if one["namespace"] in ("chord", "chord_harte")]
            chords = jams_chords(found[0]) if found else None
        except MALFORMED:
            raise MirostError(f"{path} is not a JAMS file; export it again.") from None
        except MirostError as error:
            raise MirostError(f"{path}: {error}") from None
        if chords is None:
            raise MirostError(f"{path} holds no chords; find them with 'mirost chords'.")
        if len(found) > 1:
            message = f"{path} has {len(found)} annotations of chords, of which the first is taken."
            warnings.warn(message, MirostWarning, stacklevel=2)
        return chords
