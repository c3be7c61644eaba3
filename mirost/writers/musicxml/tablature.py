"""Tablature under a staff: the same notes again, as frets on strings."""

from __future__ import annotations

from xml.etree.ElementTree import Element

from mirost.notes.instrument import Instrument
from mirost.notes.scale import note_name
from mirost.writers.musicxml.elements import add, fill
from mirost.writers.musicxml.heads import Head

_USUAL = "E A D G B E", "E A D G", "G C E A"  # the tunings of a guitar, a bass and a ukulele


def add_strings(attributes: Element, instrument: Instrument, staff: int) -> None:
    """The lines and what each sounds. Frets count from a capo, so it is part of the tuning."""
    details = fill(
        add(attributes, "staff-details", number=staff), staff_lines=len(instrument.tuning)
    )
    for line, pitch in enumerate(reversed(instrument.open_strings), 1):
        string, name = add(details, "staff-tuning", line=line), note_name(pitch)
        alter = ("#" in name) - ("b" in name)
        fill(string, tuning_step=name[0], tuning_alter=alter or None, tuning_octave=pitch // 12 - 1)


def set_up(instrument: Instrument) -> str:
    """What the player must do before playing, as in "D A D G A D, capo 2". Often nothing."""
    strings = " ".join(note_name(pitch).rstrip("-0123456789") for pitch in instrument.tuning)
    tasks = [strings] * (strings not in _USUAL) + [f"capo {instrument.capo}"] * bool(
        instrument.capo
    )
    return ", ".join(tasks)


def add_fret(notations: Element, head: Head) -> None:
    if head.place:
        fill(add(notations, "technical"), string=head.place[0], fret=head.place[1])
