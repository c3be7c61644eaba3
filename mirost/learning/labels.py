"""The notes of a user's recording: as they were captured, or from its score."""

from __future__ import annotations

from pathlib import Path

from mirost.api.jobs import align
from mirost.api.saved import read_notes
from mirost.errors import MirostError
from mirost.loaders import MusicXml
from mirost.notes import Notes
from mirost.notes.parts import pitched
from mirost.notes.status import MATCHED, MISSING

_SURE = 0.9  # the share of a stretch's notes that must be matched


def notes_of(recording: Path, labels: Path) -> Notes:
    """The pitched notes, held by MIDI's sustain pedal. A score is aligned, and so has a status.

    A score is a MusicXML file, or any file with a name such as take.score.mid.
    """
    if labels.suffix.lower() in MusicXml.extensions or labels.stem.lower().endswith(".score"):
        try:
            return align(recording, labels, jobs=1)
        except MirostError as error:
            raise MirostError(f"{recording} and {labels}: {error}") from None
    return pitched(read_notes(labels, pedal=True))


def sure_notes(notes: Notes, start: float, end: float) -> Notes | None:
    """The notes that sound in a stretch, or None if an alignment is in doubt there.

    The whole stretch is then left out, since a note without its label would be taught as silence.
    """
    sounding = notes[(notes.offset > start) & (notes.onset < end)]
    if "status" not in notes.columns:
        return sounding
    is_sure = len(sounding) and (sounding.status == MATCHED).mean() >= _SURE
    return sounding[sounding.status != MISSING] if is_sure else None
