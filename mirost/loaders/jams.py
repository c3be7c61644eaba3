"""Notes from a JAMS document."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from mirost.errors import MirostError
from mirost.loaders.note_rows import checked_notes, json_column, part_names, stated_beats
from mirost.notes import Notes, hz_to_midi
from mirost.notes.chords import Chords
from mirost.notes.key import Key


def jams_notes(document: Any, path: Path) -> Notes:
    """One annotator's annotations together: GuitarSet, say, has one for each string.

    Bends, beats and the key are read only where mirost wrote them: others' contours do not say
    which note they belong to.
    """
    annotations = document["annotations"]
    for namespace in ("note_midi", "note_hz"):
        if found := [one for one in annotations if one["namespace"] == namespace]:
            break
    else:
        raise MirostError(f"{path} has no annotation in the namespace note_midi or note_hz.")
    annotators = {repr(_about(one).get("annotator") or {}) for one in found}
    if len(annotators) > 1:
        raise MirostError(f"{path} has the notes of {len(annotators)} annotators; keep one's.")
    own = {
        (one["namespace"], _part(one)): one
        for one in annotations
        if _about(one).get("annotation_tools") == "mirost"
    }
    rows, parts, bends = [], [], []
    for one in found:
        with np.errstate(divide="ignore", invalid="ignore"):
            notes = [
                (time, round(time + length, 9), hz_to_midi(v) if namespace == "note_hz" else v, 80)
                for time, length, v in _observations(one)
            ]
        rows += notes
        parts += [_part(one)] * len(notes)
        bends += _bends(own.get(("pitch_contour", _part(one))), notes)
    more: dict[str, Any] = {"part": part_names(parts)}
    if any(namespace == "pitch_contour" for namespace, _ in own):
        more["bend"] = bends
    if (beats := own.get(("beat", ""))) and len(marks := _observations(beats)) > 1:
        times, _, numbers = zip(*marks, strict=True)
        more["beats"] = stated_beats(times, numbers, beats["sandbox"])
    if chords := own.get(("chord", "")):
        more["chords"] = jams_chords(chords)
    stored = [(one.get("sandbox") or {}).get("columns") or {} for one in found] if own else [{}]
    more |= {name: json_column([x for one in stored for x in one[name]]) for name in stored[0]}
    if key := own.get(("key_mode", "")):
        more["key"] = Key.parse(_observations(key)[0][2])
    table = np.array(rows, dtype=float).reshape(len(rows), 4)
    return checked_notes(table, lambda row: f"{path}, note {row + 1},", bool(own), **more)


def jams_chords(annotation: Any) -> Chords:
    """The chords of one annotation."""
    rows = _observations(annotation)
    return Chords((time, round(time + length, 6), label) for time, length, label in rows)


def _about(annotation: Any) -> Any:
    return annotation.get("annotation_metadata") or {}


def _part(annotation: Any) -> str:
    return str((annotation.get("sandbox") or {}).get("part") or "")


def _observations(annotation: Any) -> list[tuple[Any, Any, Any]]:
    """Rows of time, duration and value."""
    data, fields = annotation["data"], ("time", "duration", "value")
    if isinstance(data, dict):  # stored by columns
        return list(zip(*(data[field] for field in fields), strict=True))
    return [(one["time"], one["duration"], one["value"]) for one in data]


def _bends(contours: Any, notes: list[Any]) -> list[list[tuple[float, float]]]:
    curves: list[list[tuple[float, float]]] = [[] for _ in notes]
    for time, _, point in _observations(contours) if contours else ():
        onset, _, midi, _ = notes[point["index"]]
        semitones = float(hz_to_midi(point["frequency"])) - round(midi)
        curves[point["index"]].append((round(time - onset, 6), round(semitones, 6)))
    return curves
