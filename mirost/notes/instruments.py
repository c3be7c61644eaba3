"""The instruments of General MIDI, by the names that musicians use."""

from __future__ import annotations

import re

from mirost.errors import RecipeError

# A family of eight on each line or two. A name's place is its program number.
_NAMES = """
acoustic grand piano, bright acoustic piano, electric grand piano, honky-tonk piano,
    electric piano 1, electric piano 2, harpsichord, clavinet,
celesta, glockenspiel, music box, vibraphone, marimba, xylophone, tubular bells, dulcimer,
drawbar organ, percussive organ, rock organ, church organ, reed organ, accordion, harmonica,
    tango accordion,
nylon guitar, steel guitar, jazz guitar, clean guitar, muted guitar, overdriven guitar,
    distortion guitar, guitar harmonics,
acoustic bass, fingered bass, picked bass, fretless bass, slap bass 1, slap bass 2, synth bass 1,
    synth bass 2,
violin, viola, cello, contrabass, tremolo strings, pizzicato strings, orchestral harp, timpani,
string ensemble 1, string ensemble 2, synth strings 1, synth strings 2, choir aahs, voice oohs,
    synth voice, orchestra hit,
trumpet, trombone, tuba, muted trumpet, french horn, brass section, synth brass 1, synth brass 2,
soprano sax, alto sax, tenor sax, baritone sax, oboe, english horn, bassoon, clarinet,
piccolo, flute, recorder, pan flute, blown bottle, shakuhachi, whistle, ocarina,
square lead, sawtooth lead, calliope lead, chiff lead, charang lead, voice lead, fifths lead,
    bass and lead,
new age pad, warm pad, polysynth pad, choir pad, bowed pad, metallic pad, halo pad, sweep pad,
rain, soundtrack, crystal, atmosphere, brightness, goblins, echoes, sci-fi,
sitar, banjo, shamisen, koto, kalimba, bagpipe, fiddle, shanai,
tinkle bell, agogo, steel drums, woodblock, taiko drum, melodic tom, synth drum, reverse cymbal,
guitar fret noise, breath noise, seashore, bird tweet, telephone ring, helicopter, applause, gunshot
"""
PROGRAMS = tuple(name.strip() for name in _NAMES.split(","))

_EVERYDAY = {
    0: "piano, grand piano, keyboard",
    4: "electric piano, rhodes",
    11: "vibes",
    14: "bells",
    16: "hammond organ",
    19: "organ, pipe organ",
    20: "harmonium",
    23: "bandoneon",
    24: "guitar, acoustic guitar, classical guitar, acoustic guitar nylon",
    25: "acoustic guitar steel",
    26: "electric guitar jazz",
    27: "electric guitar, electric guitar clean",
    28: "electric guitar muted",
    32: "upright bass",
    33: "bass, bass guitar, electric bass, electric bass finger",
    34: "electric bass pick",
    36: "slap bass",
    38: "synth bass",
    42: "violoncello",
    43: "double bass",
    45: "pizzicato",
    46: "harp",
    48: "strings",
    52: "choir",
    53: "voice, vocals",
    60: "horn",
    61: "brass",
    65: "sax",
    69: "cor anglais",
    75: "panpipes",
    80: "synth",
    109: "bagpipes",
}


def parse_program(text: str) -> int:
    """The program, counted from 0, that a number or a name such as "violin" stands for."""
    if re.fullmatch(r"\s*\+?\d{1,9}\s*", text) and int(text) < len(PROGRAMS):
        return int(text)
    known = {name: number for number, names in _EVERYDAY.items() for name in names.split(", ")}
    known |= {name: number for number, name in enumerate(PROGRAMS)}
    names = {_plain(name): name for name in known}
    if (wanted := _plain(text)) in names:
        return known[names[wanted]]

    import difflib

    near = difflib.get_close_matches(wanted, names, cutoff=0.7)
    near += [name for name in names if len(wanted) > 2 and wanted in name and name not in near]
    choices = " or ".join(f"'{names[name]}'" for name in near[:3] if not wanted.isdigit())
    remedy = "give a name such as violin, or a number from 0 to 127."
    raise RecipeError(
        f"There is no instrument {text!r:.40}; {f'did you mean {choices}?' if choices else remedy}"
    )


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold()).replace("saxophone", "sax")
