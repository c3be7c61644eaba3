"""Notes as JSON documents."""

from __future__ import annotations

import json
from pathlib import Path

from mirost.notes import Notes

FORMAT_VERSION = 1


class Json:
    """An object whose "notes" each have an onset, offset, midi and velocity."""

    takes = Notes
    extensions = (".json",)

    def __call__(self, notes: Notes, path: Path) -> None:
        document = {"version": FORMAT_VERSION, "notes": [note._asdict() for note in notes]}
        path.write_text(json.dumps(document, indent=1) + "\n")


class Jams:
    """A JAMS file with one annotation in the namespace note_midi, which holds no velocities."""

    takes = Notes
    extensions = (".jams",)

    def __call__(self, notes: Notes, path: Path) -> None:
        end = float(notes.offset.max(initial=0))
        annotation = {
            "namespace": "note_midi",
            "annotation_metadata": {"annotation_tools": "mirost", "data_source": "program"},
            "time": 0,
            "duration": end,
            "data": [
                {"time": on, "duration": round(off - on, 6), "value": midi, "confidence": None}
                for on, off, midi, _ in notes
            ],
        }
        document = {
            "file_metadata": {"duration": end, "jams_version": "0.3.4"},
            "annotations": [annotation],
        }
        path.write_text(json.dumps(document, indent=1) + "\n")
