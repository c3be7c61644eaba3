"""Notes as JAMS."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from mirost.notes import Notes, midi_to_hz
from mirost.notes.chords import Chords
from mirost.writers.documents import plain_column, stated

Annotation = tuple[str, dict[str, Any], Iterable[tuple[float, float, Any]]]

_OF_AN_ALIGNMENT = ("position", "status", "bar")


class Jams:
    """A JAMS file with a note_midi annotation for each part. It holds no velocities and no pedal.

    Bends are in the namespace pitch_contour, beats in beat, chords in chord, and the key in
    key_mode. An alignment's columns are in the notes' sandbox.
    """

    takes = Notes
    extensions = (".jams",)

    def __call__(self, notes: Notes, path: Path) -> None:
        ends = [notes.offset, *([] if notes.chords is None else [notes.chords.end])]
        end = max(float(one.max(initial=0)) for one in ends)
        write_jams(_annotations(notes, end), end, path)


def write_jams(annotations: Iterable[Annotation], end: float, path: Path) -> None:
    """Write annotations of a piece that lasts until the `end`, in seconds."""
    listed = [
        {
            "namespace": namespace,
            "annotation_metadata": {"annotation_tools": "mirost", "data_source": "program"},
            **({"sandbox": sandbox} if sandbox else {}),
            "time": 0,
            "duration": end,
            "data": [
                {"time": time, "duration": length, "value": value, "confidence": None}
                for time, length, value in rows
            ],
        }
        for namespace, sandbox, rows in annotations
    ]
    metadata = {"duration": end, "jams_version": "0.3.4"}
    document = {"file_metadata": metadata, "annotations": listed}
    with path.open("w", encoding="ascii") as file:
        json.dump(document, file, indent=1)  # piece by piece, which halves the memory
        file.write("\n")


def chord_annotation(chords: Chords) -> Annotation:
    return "chord", {}, [(start, round(end - start, 6), label) for start, end, label in chords]


def _annotations(notes: Notes, end: float) -> Iterator[Annotation]:
    """Each one's namespace, its sandbox, and its rows of time, duration and value."""
    for name in dict.fromkeys(() if notes.part is None else notes.part) or [""]:
        part = notes if notes.part is None else notes[notes.part == name]
        sandbox = {"part": name} if name else {}
        placed = {k: plain_column(k, v) for k, v in part.columns.items() if k in _OF_AN_ALIGNMENT}
        about = sandbox | ({"columns": placed} if "status" in placed else {})
        yield "note_midi", about, [(on, round(off - on, 6), midi) for on, off, midi, _ in part]
        if notes.bend is not None:
            yield "pitch_contour", {**sandbox, "index": "note"}, _contours(part)
    if (beats := notes.beats) is not None:
        if (beats.time >= 0).sum() > 1:  # JAMS has no earlier times
            beats = beats.between(0, math.inf)
        pairs = zip(beats.time.tolist(), beats.number.tolist(), strict=True)
        sandbox = {"metre": str(beats.metre)} | stated(beats)
        yield "beat", sandbox, [(time, 0, number) for time, number in pairs if time >= 0]
    if notes.chords is not None:
        yield chord_annotation(notes.chords)
    if notes.key is not None:
        yield "key_mode", {}, [(0, end, str(notes.key).replace(" ", ":"))]


def _contours(notes: Notes) -> Iterator[tuple[float, float, Any]]:
    """The points of the bends. A contour's index is its note's place in the part."""
    assert notes.bend is not None
    for index, (note, curve) in enumerate(zip(notes, notes.bend, strict=True)):
        times, hertz = (note.onset + curve[:, 0]).clip(0), midi_to_hz(note.midi + curve[:, 1])
        for time, frequency in zip(times.round(6).tolist(), hertz.tolist(), strict=True):
            yield time, 0, {"index": index, "frequency": frequency, "voiced": True}
