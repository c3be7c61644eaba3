"""MusicXML as other people's programs see it."""

from typing import NamedTuple

import music21
from lxml import etree


class Printed(NamedTuple):
    """A note with its tied pieces joined. Its position counts from the start of the file."""

    position: float
    value: float
    midi: int
    staff: int  # from the top of the page


def load_schema(folder):
    return etree.XMLSchema(etree.parse(folder / "musicxml.xsd"))


def read_score(path):
    return music21.converter.parse(path, forceSource=True)


def printed_notes(score):
    """Every pitched note. A tie that leads nowhere, or comes from nowhere, is an error."""
    found = []
    for staff, part in enumerate(score.parts, 1):
        waiting = {}
        for event in part.flatten().getElementsByClass(["Note", "Chord"]):
            at, value = float(event.offset), float(event.quarterLength)
            for note in event.notes if event.isChord else [event]:
                tie, midi = note.tie.type if note.tie else None, round(note.pitch.ps)
                start = waiting[midi, round(at, 4)].pop() if tie in ("stop", "continue") else at
                if tie in ("start", "continue"):
                    waiting.setdefault((midi, round(at + value, 4)), []).append(start)
                else:
                    found.append(
                        Printed(round(start, 4), round(at + value - start, 4), midi, staff)
                    )
        assert not any(waiting.values())
    return sorted(found)
