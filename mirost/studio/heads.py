"""Which note each head of an engraved score stands for, and where it is."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from mirost.notes import Notes
from mirost.notes.parts import by_part
from mirost.notes.ticks import spans
from mirost.writers.musicxml.heads import unpitched
from mirost.writers.musicxml.layout import Measure

_SEMITONES = dict(zip("CDEFGAB", (0, 2, 4, 5, 7, 9, 11), strict=True))
_TO_MIDDLE = 110  # Verovio's units from a head's left edge
_PAIR = r"(-?\d+), (-?\d+)"
_HEAD = re.compile(
    rf'id="row(\d+)-\d+" class="note">\s*<g class="notehead">\s*<use [^>]*translate\({_PAIR}'
)
_FRAME = re.compile(
    rf'definition-scale[^>]*viewBox="0 0 (\d+) (\d+)".*?page-margin[^>]*translate\({_PAIR}', re.S
)


def labelled(musicxml: bytes, notes: Notes, bars: Sequence[Measure], first_bar: int) -> str:
    """The score with its bars counted from `first_bar`, and the notes' column "row" in its ids."""
    score = ElementTree.fromstring(musicxml)
    for part, rows in zip(score.iter("part"), by_part(notes).values(), strict=False):
        for number, measure in enumerate(part, first_bar):
            measure.set("number", str(number))
        if "row" in notes.columns:
            _label_heads(part, notes[rows], bars)
    return ElementTree.tostring(score, encoding="unicode")


def find_heads(svg: str) -> list[tuple[int, float, float]]:
    """Each labelled head's row, and its middle as shares of the picture's width and height."""
    if not (frame := _FRAME.search(svg)):
        return []
    width, height, left, top = map(int, frame.groups())
    return [
        (int(row), (left + int(x) + _TO_MIDDLE) / width, (top + int(y)) / height)
        for row, x, y in _HEAD.findall(svg)
    ]


def _label_heads(part: Element, notes: Notes, bars: Sequence[Measure]) -> None:
    starts, ends = spans(notes)
    semitones = int(part.findtext(".//transpose/chromatic", "0"))
    semitones += 12 * int(part.findtext(".//transpose/octave-change", "0"))
    drums = np.array([f"{head.step}{head.octave}" for head in map(unpitched, notes.midi.tolist())])
    for count, (element, tick) in enumerate(_timed_notes(part, bars)):
        if (pitch := element.find("pitch")) is not None:
            fits = notes.midi == _midi(pitch) + semitones
        elif (place := element.find("unpitched")) is not None:
            fits = drums == "".join(child.text or "" for child in place)
        else:
            continue
        # A tied head lies within its note, so the note's own distance is 0.
        distances = np.maximum(starts - tick, tick + 1 - ends).clip(0)
        if fits.any():
            row = notes.columns["row"][fits][distances[fits].argmin()]
            element.set("id", f"row{int(row)}-{count}")


def _timed_notes(part: Element, bars: Sequence[Measure]) -> Iterator[tuple[Element, int]]:
    for measure, bar in zip(part, bars, strict=False):
        start = end = bar.shown
        for element in measure:
            if element.find("chord") is None:
                duration = int(element.findtext("duration", "0"))
                start, end = end, end + (-duration if element.tag == "backup" else duration)
            if element.tag == "note":
                yield element, start


def _midi(pitch: Element) -> int:
    octave, alter = (int(pitch.findtext(name, "0")) for name in ("octave", "alter"))
    return 12 * (octave + 1) + _SEMITONES[pitch.findtext("step", "C")] + alter
