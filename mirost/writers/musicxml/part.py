"""One part: its entry in the list of parts, and its measures."""

from __future__ import annotations

import bisect
from collections import deque
from collections.abc import Iterator, Mapping
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from mirost.errors import printable
from mirost.notes import Notes
from mirost.notes.instrument import Instrument
from mirost.notes.instruments import PROGRAMS
from mirost.notes.parts import DRUMS, programs
from mirost.notes.ticks import QUARTER
from mirost.writers.musicxml import layout
from mirost.writers.musicxml.clefs import TABLATURE, Clef, choose_clefs
from mirost.writers.musicxml.elements import (
    add,
    add_clef,
    add_direction,
    add_ottava,
    add_swing,
    add_tempo,
    fill,
)
from mirost.writers.musicxml.heads import KIT, OTHER_DRUM
from mirost.writers.musicxml.pedal import pedal_marks
from mirost.writers.musicxml.silences import Silences
from mirost.writers.musicxml.staff import Staff
from mirost.writers.musicxml.tablature import add_strings, set_up
from mirost.writers.musicxml.tempos import Tempo
from mirost.writers.musicxml.transposing import Transposition

_BASSES = range(32, 40)  # General MIDI's programs
_VOICES = 4  # on each staff, as notation programs number them


class Above(NamedTuple):
    """What stands above the top part: `tempos` by bar, and `chords` and `letters` by tick.

    If the part is `alone`, its bars without notes get slashes, or one long rest.
    """

    tempos: Mapping[int, list[Tempo]] = {}
    chords: Mapping[int, str] = {}
    letters: Mapping[int, str] = {}
    alone: bool = False
    swing: float | None = None


def list_part(parts: Element, ident: str, name: str, notes: Notes) -> None:
    """Name a part, and say how to play it."""
    printed = name[:1].upper() + name[1:]
    entry = add(parts, "score-part", id=ident)
    fill(entry, part_name=printed, part_abbreviation=printed or None)  # on every system
    sounds: dict[str, tuple[str, dict[str, object]]] = {}
    if name == DRUMS:
        for key in sorted(set(notes.midi.tolist())):
            drum = KIT.get(key, OTHER_DRUM)[0]
            sounds[f"{ident}-{key}"] = drum, {"midi_channel": 10, "midi_unpitched": key + 1}
    elif len(played := dict.fromkeys(programs(notes).tolist())) > 1:
        for program in played:
            sounds[f"{ident}-{program}"] = _sound_name(program), {"midi_program": program + 1}
    else:
        sounds[f"{ident}-I"] = (
            printed or _sound_name(_program(notes)),
            {"midi_program": _program(notes) + 1},
        )
    for sound, (title, _) in sounds.items():
        fill(add(entry, "score-instrument", id=sound), instrument_name=title)
    for sound, (_, midi) in sounds.items():
        fill(add(entry, "midi-instrument", id=sound), **midi)


def measures(
    ident: str,
    name: str,
    notes: Notes,
    instrument: Instrument | None,
    bars: list[layout.Measure],
    keys: list[tuple[int, str | None]],
    above: Above,
) -> Iterator[Element]:
    """A part's measures."""
    moved = Transposition.of(instrument.transposition if instrument else 0, notes.key)
    music = layout.staves(moved.written(notes), bars, drums=name == DRUMS)
    keys = [(0, None) if name == DRUMS else (moved.signature(n), mode) for n, mode in keys]
    if instrument and len(music) < instrument.staves:
        music.append([{} for _ in bars])
    role = "bass" if name != DRUMS and _program(notes) in _BASSES else name
    voices = max(_VOICES, int(notes.voice.max())) if len(notes) else _VOICES
    staves, clefs = [], []
    for number, content in enumerate(music, 1):
        pedal = deque(pedal_marks(notes) if number == len(music) else ())
        harmony = deque(_printed(above.chords, bars) if number == 1 else ())
        staves.append(Staff(ident, number, (number - 1) * voices + 1, pedal, harmony))
        tied = list(map(_tied_into, bars, content))
        heights = list(map(_heights, content))
        clefs.append(choose_clefs(heights, tied, role, number, len(music), instrument))
    is_fingered = len(music) == 1 and "fret" in notes.columns and bool(np.all(notes.fret >= 0))
    fretted = instrument if instrument and instrument.tuning and is_fingered else None
    if fretted:
        staves.append(Staff(ident, 2, voices + 1, deque(), deque(), is_tablature=True))
        clefs.append([TABLATURE] * len(bars))
        music.append(music[0])

    letters = {_bar_at(tick, bars): text for tick, text in above.letters.items()}
    silences = Silences()
    if above.alone and len(music) == 1:
        signatures = [(key, bar.metre) for key, bar in zip(keys, bars, strict=True)]
        changes = [n for n in range(1, len(bars)) if signatures[n] != signatures[n - 1]]
        silences = Silences.find(bars, music[0], above.chords, {*letters, *above.tempos, *changes})
    pickup = bars[0].shown > bars[0].start
    for index, bar in enumerate(bars):
        implicit = {"implicit": "yes"} if pickup and not index else {}
        measure = Element("measure", {"number": str(index + 1 - pickup), **implicit})
        attributes = _attributes(index, bars, keys, clefs)
        if not index and fretted:
            add_strings(attributes, fretted, staff=2)
        if not index and moved.semitones:
            _add_transposition(attributes, moved)
        if index in silences.rests:
            fill(add(attributes, "measure-style"), multiple_rest=silences.rests[index])
        if len(attributes):
            measure.append(attributes)
        if index in letters:
            add_direction(measure, "rehearsal", 1, below=False).text = printable(letters[index])
        if not index and above.swing:
            add_swing(measure, above.swing)
        if not index and fretted and (tasks := set_up(fretted)):
            add_direction(measure, "words", 2, below=True).text = tasks
        _mark_tempos(measure, bar, above.tempos.get(index, []))
        for staff, own, content in zip(staves, clefs, music, strict=True):
            if staff.number > 1:
                fill(add(measure, "backup"), duration=bar.end - bar.shown)
            if _ottava_ends(own, index, -1):
                add_ottava(measure, own[index], staff.number, stop=False)
            if index in silences.slashes:
                staff.write_slashes(measure, bar, own[index])
            else:
                staff.write(measure, bar, content[index], keys[index][0])
            if _ottava_ends(own, index, 1):
                add_ottava(measure, own[index], staff.number, stop=True)
        if bar is bars[-1]:
            fill(add(measure, "barline", location="right"), bar_style="light-heavy")
        yield measure


def _printed(chords: Mapping[int, str], bars: list[layout.Measure]) -> list[tuple[int, str]]:
    """Of chords before the first bar only the last counts. The closing "N" needs no sign."""
    shown = {max(tick, bars[0].shown): label for tick, label in list(chords.items())[:-1]}
    return list(shown.items())


def _bar_at(tick: int, bars: list[layout.Measure]) -> int:
    return max(bisect.bisect_right(bars, tick, key=lambda bar: bar.start) - 1, 0)


def _mark_tempos(measure: Element, bar: layout.Measure, tempos: list[Tempo]) -> None:
    """Go to each mark's place and back, since programs differ on whether an offset is heard."""
    now = bar.shown
    for tempo in tempos:
        if tempo.tick > now:
            fill(add(measure, "forward"), duration=tempo.tick - now)
        add_tempo(measure, tempo)
        now = tempo.tick
    if now > bar.shown:
        fill(add(measure, "backup"), duration=now - bar.shown)


def _attributes(
    bar: int,
    bars: list[layout.Measure],
    keys: list[tuple[int, str | None]],
    clefs: list[list[Clef]],
) -> Element:
    """The signatures and clefs that are new in a bar."""
    attributes = fill(Element("attributes"), divisions=None if bar else QUARTER)
    if not bar or keys[bar] != keys[bar - 1]:
        fill(add(attributes, "key"), fifths=keys[bar][0], mode=keys[bar][1])
    metre = bars[bar].metre
    if not bar or metre != bars[bar - 1].metre:
        fill(add(attributes, "time"), beats=metre.numerator, beat_type=metre.denominator)
    fill(attributes, staves=None if bar else len(clefs))
    if not bar and clefs[-1][0] == TABLATURE:
        fill(attributes, part_symbol="bracket")  # a brace is for two hands
    for staff, own in enumerate(clefs, 1):
        if not bar or own[bar][:2] != own[bar - 1][:2]:
            add_clef(attributes, own[bar], staff)
    return attributes


def _add_transposition(attributes: Element, moved: Transposition) -> None:
    """MusicXML says how to get from what is written to the sound, with whole octaves apart."""
    octaves = int(moved.semitones / 12)
    steps, semitones = moved.steps - 7 * octaves, moved.semitones - 12 * octaves
    element = add(attributes, "transpose")
    fill(element, diatonic=-steps, chromatic=-semitones, octave_change=-octaves or None)


def _sound_name(program: int) -> str:
    return PROGRAMS[program].capitalize() if program else "Piano"


def _program(notes: Notes) -> int:
    return int(np.bincount(programs(notes), minlength=1).argmax())


def _heights(voices: layout.Voices) -> list[int]:
    return [head.height for chords in voices.values() for chord in chords for head in chord.heads]


def _tied_into(bar: layout.Measure, voices: layout.Voices) -> bool:
    return any(chords[0].start < bar.start for chords in voices.values())


def _ottava_ends(clefs: list[Clef], bar: int, side: int) -> bool:
    """Whether a bar has an ottava that its neighbour on that side has not."""
    goes_on = 0 <= bar + side < len(clefs) and clefs[bar + side] == clefs[bar]
    return bool(clefs[bar].ottava) and not goes_on
