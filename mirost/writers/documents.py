"""Notes as mirost's own JSON, the one format that holds all there is to them."""

from __future__ import annotations

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from mirost.errors import MirostError
from mirost.notes import Notes
from mirost.notes.beats import Beats
from mirost.notes.part import Part

FORMAT_VERSION = 1


class Json:
    """An object whose "notes" each have an onset, offset, midi, velocity and any further columns.

    Beside them stand the piece's "key", "beats", "pedal", "parts", "chords", "rehearsal_marks" and
    "first_onset", if it has them.
    """

    takes = Notes
    extensions = (".json",)

    def __call__(self, notes: Notes, path: Path) -> None:
        document: dict[str, Any] = {"version": FORMAT_VERSION}
        if notes.key is not None:
            document["key"] = str(notes.key)
        if (beats := notes.beats) is not None:
            times, numbers = beats.time.tolist(), beats.number.tolist()
            document["beats"] = {
                "metre": str(beats.metre),
                "time": times,
                "number": numbers,
            } | stated(beats)
        if notes.pedal is not None:
            document["pedal"] = notes.pedal.tolist()
        if notes.parts is not None:
            document["parts"] = list(map(_plain_part, notes.parts))
        if notes.chords is not None:
            document["chords"] = list(notes.chords)
        for name in ("rehearsal_marks", "first_onset"):
            if (value := getattr(notes, name)) is not None:
                document[name] = value
        columns = {name: plain_column(name, column) for name, column in notes.columns.items()}
        rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
        # A line for each note, however many points its bend has.
        entries = [f' "{name}": {json.dumps(value)},\n' for name, value in document.items()]
        lines = ",".join(f"\n  {json.dumps(row)}" for row in rows)
        text = f'{{\n{"".join(entries)} "notes": [{lines}\n ]\n}}\n'
        path.write_text(text, encoding="ascii")


def _plain_part(part: Part) -> dict[str, Any]:
    fields = part._asdict() | {"instrument": part.instrument and asdict(part.instrument)}
    return {name: value for name, value in fields.items() if value is not None}


def stated(beats: Beats) -> dict[str, Any]:
    """The changes of metre, the tempo marks and the swing, where the beats have them."""
    found: dict[str, Any] = {}
    if beats.changes:
        found["changes"] = [[index, str(metre)] for index, metre in beats.changes.items()]
    if beats.tempos is not None:
        found["tempos"] = beats.tempos.tolist()
    if beats.swing is not None:
        found["swing"] = beats.swing
    return found


def plain_column(name: str, column: np.ndarray) -> list[Any]:
    """A column as JSON takes it. A number that is missing or infinite becomes null."""
    if column.dtype.kind in "biuU":
        return column.tolist()
    try:
        text = json.dumps(column.tolist(), default=lambda value: value.tolist())
    except (AttributeError, TypeError, ValueError):
        raise MirostError(
            f"JSON cannot hold the column '{name}'; give it numbers, text or lists of them."
        ) from None
    return json.loads(text, parse_constant=lambda _: None)
