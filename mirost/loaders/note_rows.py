"""The checks that notes from any kind of text must pass."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from mirost.errors import MirostError
from mirost.notes import Note, Notes
from mirost.notes.beats import Beats

MAX_SECONDS = 1_000_000
MAX_COLUMNS = 100  # besides the four that all notes have


def checked_notes(
    rows: np.ndarray, place: Callable[[int], str], own: bool = False, /, **more: Any
) -> Notes:
    """Notes from rows of onset, offset, midi and velocity, and `more` as `Notes.replace` takes.

    `place` says where a bad row stands. A file in mirost's `own` form may hold all that notes can,
    such as times before 0, which elsewhere would point to a mistake.
    """
    onset, offset, midi, velocity = rows.T
    earliest, loudest = (-MAX_SECONDS, 2**31) if own else (0, 127)
    faults = {
        f"a time that is not from 0 to {MAX_SECONDS:,} s": (onset >= earliest)
        & (offset <= MAX_SECONDS),
        "a note that does not end after it starts": offset >= onset,
        "a pitch that is not a MIDI number from 0 to 127": (midi > -0.5) & (midi < 127.5),
        "a velocity that is not from 0 to 127": (velocity >= 0) & (velocity <= loudest),
    }
    for fault, sound in faults.items():
        if not sound.all():
            row = int(np.argmin(sound))
            cells = " ".join(f"{cell:g}" for cell in rows[row])
            raise MirostError(f"{place(row)} has {fault} ({cells}); mend it.")
    return Notes.from_columns(dict(zip(Note._fields, rows.T, strict=True)), **more)


def stated_beats(time: Any, number: Any, about: Mapping[str, Any]) -> Beats:
    """Beats with what a document says `about` them: the metre, its changes, and tempo marks."""
    changes = dict(about.get("changes") or ())
    tempos, swing = about.get("tempos"), about.get("swing")
    return Beats(time, number, about["metre"], changes=changes, tempos=tempos, swing=swing)


def json_column(values: list[Any]) -> np.ndarray:
    """A further column from the values of a JSON document, where null is a gap."""
    kinds = set(map(type, values))
    if kinds in ({int}, {bool}):
        return np.array(values)
    if kinds <= {int, float, type(None)}:
        return np.array(values, float)
    return np.fromiter(values, object)


def part_names(names: Sequence[object]) -> list[str] | None:
    """The column of parts, or None if no note names one."""
    column = ["" if name is None else str(name).strip() for name in names]
    return column if any(column) else None
