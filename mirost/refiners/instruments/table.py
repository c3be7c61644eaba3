"""The instruments that mirost knows, and finding one by its name."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from mirost.errors import RecipeError, suggest
from mirost.notes.instrument import Instrument
from mirost.notes.instruments import parse_program
from mirost.notes.parts import KEYBOARDS
from mirost.notes.scale import parse_pitch

FRETS = 22

# name: program, range, texture, clefs, transposition. Ranges reach as far as a soloist does.
_ROWS = """
piccolo:      piccolo,      D5 C8,   line,   treble,            -12
flute:        flute,        B3 D7,   line,   treble,            0
recorder:     recorder,     F4 D7,   line,   treble,            0
oboe:         oboe,         Bb3 A6,  line,   treble,            0
english horn: english horn, E3 C6,   line,   treble,            7
clarinet:     clarinet,     D3 Bb6,  line,   treble,            2
bass clarinet: clarinet,    Bb1 G5,  line,   treble,            14
bassoon:      bassoon,      Bb1 E5,  line,   bass tenor,        0
soprano sax:  soprano sax,  Ab3 E6,  line,   treble,            2
alto sax:     alto sax,     Db3 C6,  line,   treble,            9
tenor sax:    tenor sax,    Ab2 G5,  line,   treble,            14
baritone sax: baritone sax, C2 C5,   line,   treble,            21
sax:          alto sax,     Ab2 C6,  line,   treble,            9
horn:         french horn,  B1 F5,   line,   treble bass,       7
trumpet:      trumpet,      E3 F6,   line,   treble,            2
trombone:     trombone,     Bb1 F5,  line,   bass tenor,        0
tuba:         tuba,         D1 G4,   line,   bass,              0
voice:        voice,        C2 E6,   line,   treble treble_8 bass, 0
soprano:      choir,        A3 E6,   line,   treble,            0
alto:         choir,        E3 G5,   line,   treble,            0
tenor:        choir,        A2 D5,   line,   treble_8,          0
baritone:     choir,        F2 A4,   line,   bass,              0
bass voice:   choir,        C2 F4,   line,   bass,              0
violin:       violin,       G3 E7,   stops,  treble,            0
viola:        viola,        C3 A6,   stops,  alto treble,       0
cello:        cello,        C2 A5,   stops,  bass tenor treble, 0
double bass:  contrabass,   B0 G4,   stops,  bass tenor,        12
"""
_FRETTED = {
    "guitar": Instrument(24, 40, 86, "chords", ("treble_8",), tuning=(40, 45, 50, 55, 59, 64)),
    "bass": Instrument(33, 28, 65, "stops", ("bass_8",), tuning=(28, 33, 38, 43)),
    "ukulele": Instrument(24, 60, 87, "chords", tuning=(67, 60, 64, 69)),
}
_OF_PROGRAM = dict.fromkeys(range(24, 32), "guitar") | dict.fromkeys(range(32, 38), "bass")
_OF_PROGRAM |= {53: "voice", 59: "trumpet", 65: "alto sax", 71: "clarinet", 110: "violin"}
_ON_TWO_STAVES = {*range(KEYBOARDS), 46, 48, 49, 52} - {9, 11, 13, 14, 22}
_DROP_D = "D A D G B E"


def _built_in() -> dict[str, Instrument]:
    table = dict(_FRETTED)
    for row in _ROWS.strip().splitlines():
        name, program, ends, texture, clefs, transposition = re.split(r"[:,] +", row)
        lowest, highest = map(parse_pitch, ends.split())
        table[name] = Instrument(
            parse_program(program),
            lowest,
            highest,
            texture,
            tuple(clefs.split()),
            transposition=int(transposition),
        )
    return table


def find(name: str, added: Mapping[str, Any]) -> Instrument:
    """The instrument of that name among the `added` ones, mirost's own, or General MIDI's."""
    own = {_plain(known): entry for known, entry in added.items()}
    unnumbered = re.sub(r"\s+(\d+|I+)$", "", name.strip())  # as in "violin 2"
    for wanted in (_plain(name), _plain(unnumbered)):
        if wanted in own:
            return _read(own[wanted])
    table = _built_in()
    if _plain(unnumbered) in table:
        return table[_plain(unnumbered)]
    for wanted in (name, unnumbered):
        try:
            return _of_program(parse_program(wanted), table)
        except RecipeError:
            continue
    known = [*added, *table, "piano", "organ", "harp"]
    raise RecipeError(f"There is no instrument {name!r:.40}; {suggest(name, known)}")


def _read(entry: Any) -> Instrument:
    if isinstance(entry, Instrument):
        return entry
    if not isinstance(entry, Mapping):
        raise RecipeError(f"An instrument cannot be {entry!r:.40}; give its fields by name.")
    given = dict(entry)
    like = find(str(given.pop("like")), {}) if "like" in given else None
    instrument = Instrument.parse(given, like)
    return _with_its_range(instrument) if given.keys() & {"tuning", "capo"} else instrument


def _of_program(program: int, table: Mapping[str, Instrument]) -> Instrument:
    if program in _OF_PROGRAM:
        return replace(table[_OF_PROGRAM[program]], program=program)
    for instrument in table.values():
        if instrument.program == program and program not in _ON_TWO_STAVES:
            return instrument
    staves = 2 if program in _ON_TWO_STAVES else 1
    return Instrument(program, texture="chords", clefs=("treble", "bass"), staves=staves)


def retuned(instrument: Instrument, tuning: str | None, capo: int | None) -> Instrument:
    """With other strings or a capo. A string given with no octave is the nearest to the usual."""
    strings = instrument.tuning
    if tuning is not None:
        text = _DROP_D[: 2 * len(strings)] if _plain(tuning) == "drop d" else tuning
        if re.search(r"\d", text):
            strings = Instrument.parse({"tuning": text}).tuning
        else:
            letters = re.findall(r"[A-G][#b]?|\S", text.upper() if text.islower() else text)
            if len(letters) != len(strings):
                raise RecipeError(
                    f"The tuning {tuning!r:.40} does not name {len(strings)} strings; give them "
                    "with their octaves, as in 'D2 A2 D3 G3 B3 E4'."
                )
            classes = (parse_pitch(f"{letter.capitalize()}4") for letter in letters)
            pairs = zip(strings, classes, strict=True)
            strings = tuple(usual + (wanted - usual + 7) % 12 - 7 for usual, wanted in pairs)
    capo = instrument.capo if capo is None else capo
    return _with_its_range(replace(instrument, tuning=strings, capo=capo))


def _with_its_range(instrument: Instrument) -> Instrument:
    if not instrument.tuning:
        return instrument
    highest = min(127, max(instrument.tuning) + FRETS)
    return replace(instrument, lowest=min(instrument.open_strings), highest=highest)


def _plain(name: str) -> str:
    return re.sub(r"[\W_]+", " ", str(name).casefold()).strip().replace("saxophone", "sax")
