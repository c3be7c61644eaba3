"""Tables with a row for each drum hit, as drum data sets have them: a time and a drum's name."""

from __future__ import annotations

import re

import numpy as np

from mirost.errors import MirostError, suggest
from mirost.files.table import Table
from mirost.loaders.note_rows import checked_notes
from mirost.notes import Notes
from mirost.notes.parts import DRUMS, KIT

_LENGTH = 0.1  # seconds
_KEYS = {name: keys[0] for name, keys in KIT.items()}
_KEYS |= {"bassdrum": 36, "closedhihat": 42, "openhihat": 46, "crash": 49, "ride": 51, "other": 56}


def names_drums(table: Table, index: int) -> bool:
    """Whether a column starts with the name of a drum."""
    return bool(table.rows) and _plain("".join(table.rows[0][index : index + 1])) in _KEYS


def read_drum_table(table: Table, times: int, drums: int, velocities: int | None) -> Notes:
    """The hits in the columns with these indices. A drum is a name or a General MIDI key."""
    # In the last column, a name may have been split at its spaces.
    is_last = not any(table.header[drums + 1 :]) and (velocities or 0) < drums + 1
    keys = []
    for line, row in zip(table.lines, table.rows, strict=True):
        cell = " ".join(row[drums : None if is_last else drums + 1])
        name = _plain(cell)
        if name not in _KEYS and not re.fullmatch(r"\d{1,3}", cell):
            raise MirostError(
                f"{table.path}, line {line}, has the drum {cell[:40]!r}; {suggest(name, _KEYS)}"
            )
        keys.append(_KEYS.get(name) or int(cell))
    onset = table.column(times)
    velocity = np.full(len(keys), 80) if velocities is None else table.column(velocities)
    rows = np.column_stack([onset, (onset + _LENGTH).round(9), keys, velocity])
    return checked_notes(rows, lambda row: f"{table.path}, line {table.lines[row]},", part=DRUMS)


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())
