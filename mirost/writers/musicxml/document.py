"""The whole file, plain or compressed."""

from __future__ import annotations

import io
import warnings
import zipfile
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from mirost.core.streams.threads import cores_at_hand
from mirost.errors import MirostError, MirostWarning
from mirost.notes import Notes
from mirost.notes.beats import Beats
from mirost.notes.parts import by_part, instrument_of, map_parts
from mirost.notes.pedal import pedals
from mirost.notes.transposing import transposed
from mirost.writers.musicxml import layout, sections
from mirost.writers.musicxml.elements import add, fill
from mirost.writers.musicxml.harmony import letters, symbols
from mirost.writers.musicxml.part import Above, list_part, measures
from mirost.writers.musicxml.tempos import tempos

_COLUMNS = ("position", "value", "staff", "voice", "spelling")
_LOWEST = 12
_MOST = 8  # staves of a part, and voices on a staff
_HEADER = b"""<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN" \
"http://www.musicxml.org/dtds/partwise.dtd">
<score-partwise version="4.0">
"""
_CONTAINER = b"""<?xml version="1.0" encoding="UTF-8"?>
<container><rootfiles>
<rootfile full-path="score.musicxml" media-type="application/vnd.recordare.musicxml+xml"/>
</rootfiles></container>
"""


def document(notes: Notes, title: str) -> bytes:
    """The score of notes that know their place in it."""
    if len(notes):
        _check(notes)
    if too_low := int(np.sum(notes.midi < _LOWEST)):
        message = f"MusicXML has no pitch below C0, so the score lacks {too_low} of the notes."
        warnings.warn(message, MirostWarning, stacklevel=2)
        notes = notes[notes.midi >= _LOWEST]
    beats = notes.beats or Beats.steady(120, 0, 0)
    bars = layout.lay_out_bars(notes, beats)
    keys, chords = sections.keys(notes, bars), symbols(notes, beats)
    parts, pedalled = by_part(notes), pedals(notes)
    is_extract = bool(chords) or notes.first_onset is not None
    alone = is_extract and len(parts) == 1
    above = Above(tempos(beats, bars), chords, letters(notes, beats), alone, beats.swing)
    own = {
        name: notes[rows].replace(pedal=pedalled.get(name), parts=None)
        for name, rows in parts.items()
    }
    idents = {name: f"P{number}" for number, name in enumerate(parts, 1)}
    players = {name: instrument_of(notes, name) for name in parts}
    top = next(iter(parts))
    if (instrument := players[top]) and instrument.transposition % 12 and chords:
        only_chords = transposed(notes[:0], instrument.transposition)
        above = above._replace(chords=symbols(only_chords, beats))

    def part(name: str) -> bytes:
        marks = above if name == top else Above()
        written = measures(idents[name], name, own[name], players[name], bars, keys, marks)
        # A measure at a time: as one tree, an hour of music would take hundreds of megabytes.
        text = b"".join(_text(measure, 2) for measure in written)
        return b' <part id="%s">\n%s </part>\n' % (idents[name].encode(), text)

    listed = Element("part-list")
    is_bracketed = len(parts) > 1 and all(one and one.staves == 1 for one in players.values())
    if is_bracketed:
        fill(add(listed, "part-group", type="start"), group_symbol="bracket")
    for name, ident in idents.items():
        list_part(listed, ident, name, own[name])
    if is_bracketed:
        add(listed, "part-group", type="stop")
    body = map_parts(part, parts, cores_at_hand()).values()
    work, about = fill(Element("work"), work_title=title), Element("identification")
    fill(add(about, "encoding"), software="mirost")
    head = [_text(element, 1) for element in (work, about, listed)]
    return b"".join([_HEADER, *head, *body, b"</score-partwise>\n"])


def compress(text: bytes) -> bytes:
    """An .mxl file. Its media type comes first, uncompressed; no entry has today's date."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr(zipfile.ZipInfo("mimetype"), "application/vnd.recordare.musicxml")
        for name, data in (("META-INF/container.xml", _CONTAINER), ("score.musicxml", text)):
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _check(notes: Notes) -> None:
    missing = [name for name in _COLUMNS if name not in notes.columns]
    if missing or notes.beats is None:
        raise MirostError(
            f"A score needs the notes' {', '.join(missing) or 'beats'}; "
            "write it with mirost.save, which runs the refiners that find them."
        )
    for name in ("staff", "voice"):
        if len(wrong := np.setdiff1d(notes.columns[name], range(1, _MOST + 1))):
            raise MirostError(f"A note has the {name} {wrong[0]:g}; number them from 1 to {_MOST}.")


def _text(element: Element, depth: int) -> bytes:
    ElementTree.indent(element, " ", depth)
    return f"{' ' * depth}{ElementTree.tostring(element, encoding='unicode')}\n".encode()
