"""MusicXML's elements for notes, signatures and marks."""

from __future__ import annotations

import re
from fractions import Fraction
from xml.etree.ElementTree import Element, SubElement

from mirost.notes.harmony import SHORTHANDS, parse_chord
from mirost.notes.ticks import ticks
from mirost.writers.musicxml.clefs import Clef
from mirost.writers.musicxml.heads import Head
from mirost.writers.musicxml.rhythm import written
from mirost.writers.musicxml.tempos import Tempo

_NOT_IN_XML = re.compile("[\0-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def add(parent: Element, tag: str, text: object = None, /, **attributes: object) -> Element:
    """A new last child. An underscore in an attribute's name stands for a hyphen."""
    child = SubElement(parent, tag)
    for name, value in attributes.items():
        child.set(name.replace("_", "-"), str(value))
    if text is not None:
        child.text = _NOT_IN_XML.sub("\ufffd", text) if isinstance(text, str) else str(text)
    return child


def fill(parent: Element, **children: object) -> Element:
    """Add children that hold only text, but for those that are None."""
    for tag, text in children.items():
        if text is not None:
            add(parent, tag.replace("_", "-"), text)
    return parent


def add_head(note: Element, head: Head) -> None:
    if head.alter is None:
        fill(add(note, "unpitched"), display_step=head.step, display_octave=head.octave)
    else:
        fill(add(note, "pitch"), step=head.step, alter=head.alter or None, octave=head.octave)


def add_notehead(note: Element, head: Head | None) -> None:
    """A head's shape and colour, if they are not the usual ones."""
    if head and head.shape:
        colour = {"color": head.colour} if head.colour else {}
        add(note, "notehead", head.shape, **colour)
        note.attrib |= colour


def add_clef(attributes: Element, clef: Clef, staff: int) -> None:
    element = add(attributes, "clef", number=staff)
    fill(element, sign=clef.sign, line=clef.line, clef_octave_change=clef.octave or None)


def add_direction(
    measure: Element, tag: str, staff: int, *, below: bool, offset: int = 0, **attributes: object
) -> Element:
    """A mark beside a staff, `offset` ticks after the present place."""
    direction = add(measure, "direction", placement="below" if below else "above")
    mark = add(add(direction, "direction-type"), tag, **attributes)
    fill(direction, offset=offset or None, staff=staff)
    return mark


def add_lyric(note: Element, head: Head) -> None:
    if head.lyric:
        fill(add(note, "lyric", number=1), syllabic=head.lyric[0], text=head.lyric[1])


def add_tempo(measure: Element, tempo: Tempo) -> None:
    """A metronome mark, or a change that is only heard."""
    if tempo.mark:
        metronome = add_direction(measure, "metronome", 1, below=False)
        unit, dots = written(ticks(tempo.mark[0]))
        fill(metronome, beat_unit=unit, beat_unit_dot="" if dots else None)
        fill(metronome, per_minute=f"{tempo.mark[1]:g}")
    add(measure[-1] if tempo.mark else measure, "sound", tempo=f"{tempo.quarters:.2f}")


def add_swing(measure: Element, share: float) -> None:
    """The word for players, and the ratio for programs that play the score."""
    add_direction(measure, "words", 1, below=False, font_weight="bold").text = "Swing"
    ratio = Fraction(share / (1 - share)).limit_denominator(3)
    swing = add(add(measure[-1], "sound"), "swing")
    fill(swing, first=ratio.numerator, second=ratio.denominator, swing_type="eighth")


def add_ottava(measure: Element, clef: Clef, staff: int, *, stop: bool) -> None:
    # The type says which way the printed notes were moved: 8va is "down".
    kind = "stop" if stop else "down" if clef.ottava > 0 else "up"
    add_direction(
        measure, "octave-shift", staff, below=clef.ottava < 0, type=kind, size=8, number=staff
    )


def add_harmony(measure: Element, label: str, offset: int) -> None:
    """A chord symbol, `offset` ticks after the present place."""
    harmony = add(measure, "harmony")
    if (chord := parse_chord(label)) is None:
        add(add(harmony, "root"), "root-step", "C", text="")
        add(harmony, "kind", "none", text="N.C.")
    else:
        _add_name(harmony, "root", chord.root)
        printed, kind = SHORTHANDS[chord.shorthand]
        add(harmony, "kind", kind, text=printed)
        if chord.bass != "1":
            _add_name(harmony, "bass", chord.bass_name)
        for left_out, signs, number in re.findall(r"(\*?)([b#]*)(\d+)", chord.added):
            degree = fill(add(harmony, "degree"), degree_value=number, degree_alter=_alter(signs))
            fill(degree, degree_type="subtract" if left_out else "add")
    fill(harmony, offset=offset or None)


def _add_name(harmony: Element, tag: str, name: str) -> None:
    fill(add(harmony, tag), **{f"{tag}_step": name[0], f"{tag}_alter": _alter(name[1:]) or None})


def _alter(signs: str) -> int:
    return signs.count("#") - signs.count("b")
