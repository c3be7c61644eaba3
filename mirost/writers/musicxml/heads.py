"""Note heads: where a pitch or a drum sits on its staff, and which accidentals are printed."""

from __future__ import annotations

import functools
import re
from typing import NamedTuple

from mirost.errors import MirostError

_STEPS = "CDEFGAB"
_SEMITONES = (0, 2, 4, 5, 7, 9, 11)
_SHARPS = "FCGDAEB"
_ACCIDENTALS = ("flat-flat", "flat", "natural", "sharp", "double-sharp")
# General MIDI's kit, as drummers write it: name, line or space, and shape.
KIT = {
    35: ("Low bass drum", "E4", None),
    36: ("Bass drum", "F4", None),
    37: ("Side stick", "C5", "x"),
    38: ("Snare", "C5", None),
    40: ("Electric snare", "C5", None),
    41: ("Low floor tom", "G4", None),
    42: ("Closed hi-hat", "G5", "x"),
    43: ("Floor tom", "A4", None),
    44: ("Pedal hi-hat", "D4", "x"),
    45: ("Low tom", "B4", None),
    46: ("Open hi-hat", "G5", "circle-x"),
    47: ("Middle tom", "D5", None),
    48: ("High middle tom", "E5", None),
    49: ("Crash cymbal", "A5", "x"),
    50: ("High tom", "F5", None),
    51: ("Ride cymbal", "F5", "x"),
    53: ("Ride bell", "F5", "diamond"),
    55: ("Splash cymbal", "B5", "x"),
    57: ("Second crash cymbal", "B5", "x"),
    59: ("Second ride cymbal", "D5", "x"),
}
OTHER_DRUM = ("Percussion", "E5", "triangle")


class Head(NamedTuple):
    """A pitch as it is written. A drum has no `alter`, and perhaps a `shape`.

    `sound` tells apart the instruments of a part that has several. A `lyric` is its place in its
    word, such as "begin", and its text. Its `place` is a string and a fret.
    """

    midi: int
    step: str
    octave: int
    alter: int | None
    shape: str | None = None
    sound: int | None = None
    lyric: tuple[str, ...] = ()
    colour: str | None = None
    place: tuple[int, ...] = ()

    @property
    def height(self) -> int:
        """In lines and spaces above middle C."""
        return 7 * (self.octave - 4) + _STEPS.index(self.step)

    @property
    def fifths(self) -> int:
        """How many fifths above C."""
        return _SHARPS.index(self.step) - 1 + 7 * (self.alter or 0)


@functools.cache
def pitched(midi: int, spelling: str) -> Head:
    """The head of a note that is spelt, say, Bb or F##."""
    if match := re.fullmatch(r"([A-G])(#{0,2}|b{1,2})", spelling):
        alter = match[2].count("#") - match[2].count("b")
        octave, wrong = divmod(midi - alter - _SEMITONES[_STEPS.index(match[1])], 12)
        if octave >= 1 and not wrong:
            return Head(midi, match[1], octave - 1, alter)
    raise MirostError(
        f"The pitch {midi} cannot be spelt {spelling!r}; put the refiner 'spelling' last."
    )


def unpitched(midi: int) -> Head:
    _, (step, octave), shape = KIT.get(midi, OTHER_DRUM)  # type: ignore[str-unpack]
    return Head(midi, step, int(octave), None, shape, sound=midi)


class Accidentals:
    """What is in force in one bar of one staff. Ask for its heads in the order of time."""

    def __init__(self, sharps: int) -> None:
        self.signature = {step: (sharps + 6 - at) // 7 for at, step in enumerate(_SHARPS)}
        self.changed: dict[int, int | None] = {}

    def sign(self, head: Head, tied: bool) -> str | None:
        """The accidental to print before a head, if any."""
        in_force = self.changed.get(head.height, self.signature[head.step])
        if head.alter is None or head.alter == in_force:
            return None
        # A tie carries its accidental over the bar line, but the next note must say it again.
        self.changed[head.height] = None if tied else head.alter
        return None if tied else _ACCIDENTALS[head.alter + 2]
