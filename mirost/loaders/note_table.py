"""Tables with a row for each note: mirost's own, MAPS's text files and MIREX's note files."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import numpy as np

from mirost.errors import MirostError
from mirost.files.table import Table, read_table
from mirost.files.text import read_text
from mirost.loaders.drum_table import names_drums, read_drum_table
from mirost.loaders.note_rows import MAX_COLUMNS, checked_notes, part_names
from mirost.notes import Note, Notes, hz_to_midi, note_number
from mirost.notes.table import OF_THE_PIECE

_SECONDS = r"(in)?(s|secs?|seconds)?"

# The headers that each column goes by, in lower case and without spaces or signs.
_HEADERS = {
    "onset": rf"(note)?(onset|start)(time)?{_SECONDS}",
    "offset": rf"(note)?(offset|end)(time)?{_SECONDS}",
    "duration": rf"duration{_SECONDS}",
    "midi": r"midi(pitch|note|key)?(number)?|(pitch|note|key)(midi|number)",
    "hertz": r"(pitch)?(hz|hertz)|(frequency|freq|f0)(hz)?",
    "pitch": r"pitch|note|key",  # in either unit
    "velocity": r"velocity|vel",
    "part": r"part(name)?",
    "drum": r"drum(name)?",
}
_PITCHES = ("midi", "hertz", "pitch")
_KNOWN = (  # titles that may be in any letter case
    *Note._fields,
    *("program", "lyric", "position", "value", "staff", "voice", "spelling"),
    *("string", "fret", "status", "bar"),
)
_NO_COLUMNS = ("", "bend", *Note._fields, *OF_THE_PIECE)


def read_note_table(path: Path) -> Notes:
    """Columns are found by their headers, or else are onset, offset, pitch and perhaps velocity."""
    table = read_table(path)
    if not table.rows and not table.header and not read_text(path).strip():
        return Notes()
    columns = _columns(table)
    if columns.keys().isdisjoint(_PITCHES):
        return read_drum_table(table, columns["onset"], columns["drum"], columns.get("velocity"))
    onset = table.column(columns["onset"])
    if "offset" in columns:
        offset = table.column(columns["offset"])
    else:
        offset = (onset + table.column(columns["duration"])).round(9)
    velocity = table.column(columns["velocity"]) if "velocity" in columns else 80
    rows = np.column_stack(np.broadcast_arrays(onset, offset, _midi(table, columns), velocity))
    more = _further(table, columns)
    if "part" in columns:
        more["part"] = part_names(_texts(table, columns["part"]))
    own = _is_as_written(table)
    return checked_notes(rows, lambda row: f"{path}, line {table.lines[row]},", own, **more)


def _is_as_written(table: Table) -> bool:
    """Whether the table has the header and the four decimals that mirost gives it."""
    as_written = tuple(table.header[:4]) == Note._fields
    return as_written and all(re.fullmatch(r"-?\d+[.,]\d{4}", row[0]) for row in table.rows)


def _further(table: Table, columns: dict[str, int]) -> dict[str, Any]:
    """Any other columns, if the table names its four as mirost does and so means the same."""
    header = [name.lower() if name.lower() in _KNOWN else name for name in table.header]
    if not set(Note._fields) <= set(header):
        return {}
    taken = {columns[name] for name in (*Note._fields, "part") if name in columns}
    names = {_unguarded(name): n for n, name in enumerate(header) if n not in taken}
    names = {name: n for name, n in names.items() if name not in _NO_COLUMNS}
    if len(names) > MAX_COLUMNS:
        raise MirostError(
            f"{table.path} has more than the limit of {MAX_COLUMNS} columns; drop some."
        )
    texts = {name: _texts(table, index) for name, index in names.items()}
    return {name: cells if name == "lyric" else _typed(cells) for name, cells in texts.items()}


def _typed(cells: list[str]) -> np.ndarray:
    """Truth values, whole numbers, numbers with gaps, or else text."""
    if cells and {cell.lower() for cell in cells} <= {"true", "false"}:
        return np.array([cell.lower() == "true" for cell in cells])
    if all(re.fullmatch(r"-?\d{1,18}", cell) for cell in cells):
        return np.array(list(map(int, cells)), int)
    try:
        return np.array([float(cell.replace(",", ".") or "nan") for cell in cells])
    except ValueError:
        return np.array(cells, object)


def _texts(table: Table, index: int) -> list[str]:
    # In the last column, a name may have been split at its spaces.
    end = index + 1 if any(table.header[index + 1 :]) else None
    return [_unguarded(" ".join(row[index:end])) for row in table.rows]


def _unguarded(text: str) -> str:
    """An apostrophe may have kept a spreadsheet from taking the text for a formula."""
    return re.sub(r"^'(?=[' ]*[-=+@])", "", text)


def _columns(table: Table) -> dict[str, int]:
    headers = [re.sub(r"[\W_]", "", header.lower()) for header in table.header]
    if not headers and names_drums(table, 1):
        has_velocity = table.width == 3 and table.rows[0][-1].isdecimal()
        return {"onset": 0, "drum": 1} | ({"velocity": 2} if has_velocity else {})
    if not headers and table.width in (3, 4):
        return dict(zip(("onset", "offset", "pitch", "velocity"), range(table.width), strict=False))
    columns = {}
    for name, pattern in _HEADERS.items():
        if matches := [n for n, header in enumerate(headers) if re.fullmatch(pattern, header)]:
            columns[name] = headers.index(name) if name in headers else matches[0]
    hits = "drum" in columns and columns.keys().isdisjoint(_PITCHES)
    for names in [("onset",)] if hits else [("onset",), ("offset", "duration"), _PITCHES]:
        if columns.keys().isdisjoint(names):
            raise MirostError(
                f"{table.path} has no column '{names[0]}'; a note table needs the header onset, "
                "offset, midi, with times in seconds."
            )
    return columns


def _midi(table: Table, columns: dict[str, int]) -> np.ndarray:
    kind = next(kind for kind in _PITCHES if kind in columns)
    index = columns[kind]
    named = [note_number(row[index]) if index < len(row) else None for row in table.rows]
    if None not in named:
        return np.array(named)
    values = table.column(index)
    with np.errstate(divide="ignore", invalid="ignore"):
        as_hertz = hz_to_midi(values)
    if kind != "pitch":
        return values if kind == "midi" else as_hertz
    # No header gives the unit. MIDI numbers are whole, and frequencies are high or tempered.
    whole, high = values == values.round(), values > 127
    if whole.all() and high.mean() < 0.5:
        return values
    if high.mean() > 0.1 or (np.abs(as_hertz - as_hertz.round()) < 0.01).all():
        return as_hertz
    row = int(np.argmin(whole))
    raise MirostError(
        f"{table.path}, line {table.lines[row]}, has the pitch {values[row]:g}, which could be a "
        "MIDI number or in Hz; head its column 'midi' or 'hz'."
    )
