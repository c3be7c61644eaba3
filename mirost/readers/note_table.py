"""Tables with a row for each note."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from mirost.core.errors import MirostError
from mirost.core.table import Table, read_table
from mirost.notes import Notes

# The headers that each column goes by, in lower case and without spaces or signs.
_HEADERS = {
    "onset": r"(onset|start)(time)?(s|secs?|seconds)?",
    "offset": r"(offset|end)(time)?(s|secs?|seconds)?",
    "midi": r"midi|(midi)?(pitch|note|key)(midi|number)?",
    "velocity": r"velocity|vel",
}


def read_note_table(path: Path) -> Notes:
    """Columns are found by their headers, or else are onset, offset, midi and perhaps velocity."""
    table = read_table(path)
    columns = _columns(table)
    onset, offset, midi = (table.column(columns[name]) for name in ("onset", "offset", "midi"))
    velocity = (
        table.column(columns["velocity"]) if "velocity" in columns else np.full(len(midi), 80)
    )
    faults = {
        "a time that is negative or not finite": ~((onset >= 0) & np.isfinite(onset + offset)),
        "a note that does not end after it starts": ~(offset > onset),
        "a pitch that is not a MIDI number from 0 to 127": ~((midi >= 0) & (midi <= 127)),
        "a velocity that is not from 0 to 127": ~((velocity >= 0) & (velocity <= 127)),
    }
    for fault, rows in faults.items():
        if rows.any():
            row = int(np.argmax(rows))
            cells = " ".join(table.rows[row][:6])
            raise MirostError(f"{path}, line {table.lines[row]}, has {fault} ({cells}); mend it.")
    return Notes(np.column_stack([onset, offset, midi, velocity]))


def _columns(table: Table) -> dict[str, int]:
    headers = [re.sub(r"[\W_]", "", header.lower()) for header in table.header]
    if not headers and table.width >= 3:
        return dict(zip(_HEADERS, range(table.width), strict=False))
    columns = {}
    for name, pattern in _HEADERS.items():
        matches = [index for index, header in enumerate(headers) if re.fullmatch(pattern, header)]
        if matches:
            columns[name] = headers.index(name) if name in headers else matches[0]
        elif name != "velocity":
            raise MirostError(
                f"{table.path} has no column '{name}'; a note table needs the header onset, "
                "offset, midi, with times in seconds."
            )
    return columns
