"""Notes from JSON documents: JAMS, and mirost's own."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import numpy as np

from mirost.core.errors import MirostError
from mirost.core.text import read_text
from mirost.notes import Note, Notes, hz_to_midi
from mirost.readers.note_rows import checked_notes

_READS_VERSION = 1


def read_note_document(path: Path) -> Notes:
    """What the writer `json` saved, or the notes of a JAMS file."""
    try:
        document = json.loads(read_text(path))
    except (ValueError, RecursionError) as error:
        raise MirostError(f"{path} is not valid JSON ({error}); export it again.") from None
    try:
        rows = (_jams_rows if "annotations" in document else _own_rows)(document, path)
        table = np.array(rows, dtype=float).reshape(len(rows), 4)
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
        raise MirostError(
            f"{path} is neither JAMS nor an object whose 'notes' each have an onset, an offset "
            "and a midi number."
        ) from None
    return checked_notes(table, lambda row: f"{path}, note {row + 1},")


def _own_rows(document: Any, path: Path) -> list[Note]:
    if (version := str(document.get("version", _READS_VERSION))) != str(_READS_VERSION):
        raise MirostError(f"{path} has the format version {version:.20}; upgrade mirost.")
    return [
        Note(**{field: note[field] for field in Note._fields if field in note})
        for note in document["notes"]
    ]


def _jams_rows(document: Any, path: Path) -> list[Note]:
    """One annotator's annotations together: GuitarSet, say, has one for each string."""
    for namespace in ("note_midi", "note_hz"):
        if found := [one for one in document["annotations"] if one["namespace"] == namespace]:
            break
    else:
        raise MirostError(f"{path} has no annotation in the namespace note_midi or note_hz.")
    annotators = {repr(one.get("annotation_metadata", {}).get("annotator") or {}) for one in found}
    if len(annotators) > 1:
        raise MirostError(f"{path} has the notes of {len(annotators)} annotators; keep one's.")
    rows = []
    for data in (one["data"] for one in found):
        if isinstance(data, dict):  # stored by columns
            data = [dict(zip(data, row, strict=True)) for row in zip(*data.values(), strict=True)]
        for one in data:
            with np.errstate(divide="ignore", invalid="ignore"):
                midi: Any = one["value"] if namespace == "note_midi" else hz_to_midi(one["value"])
            rows.append(Note(one["time"], round(one["time"] + one["duration"], 9), midi))
    return rows
