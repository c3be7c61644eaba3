"""One part: its entry in the list of parts, and its measures."""

from __future__ import annotations

from collections import deque
from xml.etree.ElementTree import Element

import numpy as np

from mirost.notes import Notes
from mirost.notes.beats import Beats
from mirost.notes.parts import DRUMS, programs
from mirost.notes.ticks import QUARTER
from mirost.writers.musicxml import layout
from mirost.writers.musicxml.clefs import Clef, choose_clefs
from mirost.writers.musicxml.elements import add, add_clef, add_ottava, add_tempo, fill
from mirost.writers.musicxml.heads import KIT, OTHER_DRUM
from mirost.writers.musicxml.pedal import pedal_marks
from mirost.writers.musicxml.staff import Staff

_VOICES = 4  # on each staff, as notation programs number them


def list_part(parts: Element, ident: str, name: str, notes: Notes) -> None:
    """Name a part, and say how to play it."""
    printed = name[:1].upper() + name[1:]
    entry = fill(add(parts, "score-part", id=ident), part_name=printed)
    sounds: dict[str, tuple[str, dict[str, object]]] = {}
    if name == DRUMS:
        for key in sorted(set(notes.midi.tolist())):
            drum = KIT.get(key, OTHER_DRUM)[0]
            sounds[f"{ident}-{key}"] = drum, {"midi_channel": 10, "midi_unpitched": key + 1}
    else:
        program = np.bincount(programs(notes), minlength=1).argmax()
        sounds[f"{ident}-I"] = printed or "Piano", {"midi_program": program + 1}
    for sound, (title, _) in sounds.items():
        fill(add(entry, "score-instrument", id=sound), instrument_name=title)
    for sound, (_, midi) in sounds.items():
        fill(add(entry, "midi-instrument", id=sound), **midi)


def write_part(
    part: Element, name: str, notes: Notes, bars: list[layout.Measure], tempo: Beats | None
) -> None:
    """Fill a part with its measures; the top one also has the `tempo`."""
    music = layout.staves(notes, bars, drums=name == DRUMS)
    key = notes.key if name != DRUMS else None
    voices = max(_VOICES, int(notes.voice.max())) if len(notes) else _VOICES
    staves, clefs = [], []
    for number, staff in enumerate(music, 1):
        pedal = deque(pedal_marks(notes).items() if number == len(music) else ())
        first_voice = (number - 1) * voices + 1
        staves.append(
            Staff(part.attrib["id"], number, first_voice, key.sharps if key else 0, pedal)
        )
        clefs.append(choose_clefs(list(map(_heights, staff)), name, number, len(music)))

    pickup = bars[0].shown > bars[0].start
    for index, bar in enumerate(bars):
        implicit = {"implicit": "yes"} if pickup and not index else {}
        measure = add(part, "measure", number=index + 1 - pickup, **implicit)
        attributes = Element("attributes")
        if not index:
            fill(attributes, divisions=QUARTER)
            mode = key and ("minor" if key.minor else "major")
            fill(add(attributes, "key"), fifths=key.sharps if key else 0, mode=mode)
        if not index or bar.metre != bars[index - 1].metre:
            fill(add(attributes, "time"), beats=bar.metre[0], beat_type=bar.metre[1])
        fill(attributes, staves=None if index else len(staves))
        for staff_, own in zip(staves, clefs, strict=True):
            if not index or own[index].sign != own[index - 1].sign:
                add_clef(attributes, own[index], staff_.number)
        if len(attributes):
            measure.append(attributes)
        if tempo and not index:
            add_tempo(measure, tempo)
        for staff_, own, content in zip(staves, clefs, music, strict=True):
            if staff_.number > 1:
                fill(add(measure, "backup"), duration=bar.end - bar.shown)
            if _ottava_ends(own, index, -1):
                add_ottava(measure, own[index], staff_.number, stop=False)
            staff_.write(measure, bar, content[index])
            if _ottava_ends(own, index, 1):
                add_ottava(measure, own[index], staff_.number, stop=True)
    fill(add(part[-1], "barline", location="right"), bar_style="light-heavy")


def _heights(voices: layout.Voices) -> list[int]:
    return [head.height for chords in voices.values() for chord in chords for head in chord.heads]


def _ottava_ends(clefs: list[Clef], bar: int, side: int) -> bool:
    """Whether a bar has an ottava that its neighbour on that side has not."""
    goes_on = 0 <= bar + side < len(clefs) and clefs[bar + side] == clefs[bar]
    return bool(clefs[bar].ottava) and not goes_on
