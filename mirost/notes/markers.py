"""What mirost says in a MIDI file's markers, which a sequencer shows above the tracks."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from mirost.errors import MirostError
from mirost.notes import Notes, note_name, note_number
from mirost.notes.chords import Chords
from mirost.notes.status import EXTRA, MATCHED, MISSING

Marker = tuple[float, str]  # seconds, and text

_ALIGNED = "Aligned with a score"
_SAME_TIME = 0.003  # seconds


def markers_of(notes: Notes) -> list[Marker]:
    """The chords, the rehearsal marks, and an alignment's mistakes, in order of time."""
    markers = [(time, f"Section {text}") for time, text in notes.rehearsal_marks or ()]
    if notes.chords is not None:
        markers += [(time, f"Chord {label}") for time, label in notes.chords.changes()]
    if (status := notes.columns.get("status")) is not None:
        markers.append((0, _ALIGNED))
        for word in (MISSING, EXTRA):
            wrong = notes[status == word]
            markers += [(one.onset, f"{word.capitalize()} {note_name(one.midi)}") for one in wrong]
    return sorted(markers, key=lambda marker: marker[0])


def with_markers(notes: Notes, markers: Iterable[Marker]) -> Notes:
    """The inverse of `markers_of`. Markers of any other wording are passed over."""
    said: dict[str, list[Marker]] = {}
    for time, text in markers:
        word, _, rest = text.partition(" ")
        said.setdefault(text if text == _ALIGNED else word, []).append((round(time, 4), rest))
    if changes := said.get("Chord"):
        with suppress(MirostError):
            times, labels = zip(*changes[:-1], strict=True) if len(changes) > 1 else ((), ())
            notes = notes.replace(chords=Chords.from_changes(times, labels, changes[-1][0]))
    sections = [
        (time, text) for time, text in said.get("Section", ()) if re.fullmatch(r"\w+", text)
    ]
    if sections:
        notes = notes.replace(rehearsal_marks=sections)
    if _ALIGNED in said:
        status = np.full(len(notes), MATCHED, object)
        for word in (MISSING, EXTRA):
            for time, name in said.get(word.capitalize(), ()):
                first, end = np.searchsorted(notes.onset, [time - _SAME_TIME, time + _SAME_TIME])
                status[first:end][notes.midi[first:end] == note_number(name)] = word
        notes = notes.replace(status=status)
    return notes
