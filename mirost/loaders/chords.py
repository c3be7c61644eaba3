"""Chords from the files that data sets have them in."""

from __future__ import annotations

import re
import warnings
from pathlib import Path

from mirost.errors import MirostError, MirostWarning
from mirost.files.table import Table, read_table
from mirost.files.text import read_text
from mirost.loaders.documents import MALFORMED, read_json
from mirost.loaders.jams import jams_chords
from mirost.notes.chords import Chords
from mirost.notes.harmony import parse_chord

_HEADERS = ("start|onset|begin", "end|offset|stop", "chord|label|shorthand|value")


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
        of_start, of_end, of_label = _columns(table)
        # Commas may part the columns, and the degrees within a label too.
        stop = of_label + 1 if any(table.header[of_label + 1 :]) else None
        labels = [re.sub(r"\s", "", ",".join(row[of_label:stop])) for row in table.rows]
        for line, label in zip(table.lines, labels, strict=True):
            try:
                parse_chord(label)
            except MirostError as error:
                raise MirostError(f"{path}, line {line}: {error}") from None
        starts, ends = table.column(of_start), table.column(of_end)
        try:
            return Chords(zip(starts, ends, labels, strict=True))
        except MirostError as error:
            raise MirostError(f"{path}: {error}") from None


def _columns(table: Table) -> list[int]:
    """Where the start, the end and the label are: as the header says, or else in that order."""
    headers = [name.lower() for name in table.header]
    found = [[n for n, name in enumerate(headers) if re.match(one, name)] for one in _HEADERS]
    return [places[0] for places in found] if all(found) else [0, 1, 2]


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
