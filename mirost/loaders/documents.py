"""Notes from JSON documents: mirost's own, or else JAMS."""

from __future__ import annotations

import json
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from mirost.errors import MirostError, MirostWarning, RecipeError
from mirost.files.text import read_text
from mirost.loaders.jams import jams_notes
from mirost.loaders.note_rows import (
    MAX_COLUMNS,
    checked_notes,
    json_column,
    part_names,
    stated_beats,
)
from mirost.notes import Note, Notes
from mirost.notes.chords import Chords
from mirost.notes.columns import as_pairs
from mirost.notes.instrument import Instrument
from mirost.notes.key import Key
from mirost.notes.part import Part, as_parts

_READS_VERSION = 1
MALFORMED = (LookupError, TypeError, ValueError, AttributeError, OverflowError, RecipeError)


def read_note_document(path: Path) -> Notes:
    """What the writer `json` saved, or the notes of a JAMS file."""
    document = read_json(path)
    try:
        return (jams_notes if "annotations" in document else _own_notes)(document, path)
    except MALFORMED:
        raise MirostError(
            f"{path} is neither JAMS nor an object whose 'notes' each have an onset, an offset "
            "and a midi number."
        ) from None


def read_json(path: Path) -> Any:
    """A file's JSON, in any common encoding."""
    try:
        return json.loads(read_text(path))
    except (ValueError, RecursionError) as error:
        raise MirostError(f"{path} is not valid JSON ({error}); export it again.") from None


def _own_notes(document: Any, path: Path) -> Notes:
    version = str(document.get("version", _READS_VERSION)).removesuffix(".0")
    if version != str(_READS_VERSION):
        raise MirostError(f"{path} has the format version {version:.20}; upgrade mirost.")
    notes = document["notes"]
    rows = [Note(**{name: one[name] for name in Note._fields if name in one}) for one in notes]
    names = dict.fromkeys(name for one in notes for name in one)
    further = [name for name in names if name not in (*Note._fields, *_OF_THE_PIECE)]
    if len(further) > MAX_COLUMNS:
        raise MirostError(f"{path} has more than the limit of {MAX_COLUMNS} columns; drop some.")
    given = {name: [one.get(name) for one in notes] for name in further}
    given |= {name: document[name] for name in _OF_THE_PIECE if document.get(name) is not None}
    more = {}
    for name, value in given.items():
        try:
            read: Callable[[Any], Any] = (_OF_THE_PIECE | _COLUMNS).get(name) or json_column
            more[name] = read(value)
        except (*MALFORMED, MirostError):  # another program may mean something else by the name
            message = f"{path} has a '{name}' that is not in mirost's form; it is left out."
            warnings.warn(message, MirostWarning, stacklevel=2)
    table = np.array(rows, dtype=float).reshape(len(rows), 4)
    return checked_notes(
        table, lambda row: f"{path}, note {row + 1},", "version" in document, **more
    )


def _pairs(values: Any) -> np.ndarray:
    if not np.isfinite(pairs := as_pairs("It", values)).all():
        raise ValueError
    return pairs


_COLUMNS: dict[str, Callable[[Any], Any]] = {
    "part": part_names,
    "bend": lambda curves: list(map(_pairs, curves)),
}
_OF_THE_PIECE: dict[str, Callable[[Any], Any]] = {
    "pedal": _pairs,
    "beats": lambda beats: stated_beats(beats["time"], beats["number"], beats),
    "parts": lambda parts: as_parts(map(_part, parts)),
    "chords": Chords,
    "rehearsal_marks": lambda marks: [(float(time), str(text)) for time, text in marks],
    "first_onset": float,
    "key": lambda name: Key.parse(" ".join(name.split())),
}


def _part(given: dict[str, Any]) -> Part:
    fields = given.get("instrument")
    instrument = None if fields is None else Instrument.parse(dict(fields))
    return Part(given["name"], given.get("pedal"), instrument)
