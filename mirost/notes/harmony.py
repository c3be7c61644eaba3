"""One chord's name: in Harte's syntax, as data sets have it, and as a chart prints it."""

from __future__ import annotations

import functools
import re
from typing import NamedTuple

from mirost.errors import MirostError
from mirost.notes.key import Key

NO_CHORD, UNKNOWN = "N", "X"

# The chords that are recognised, by their names in Harte's syntax, in semitones above the root.
QUALITIES = {
    "maj": (0, 4, 7),
    "min": (0, 3, 7),
    "7": (0, 4, 7, 10),
    "min7": (0, 3, 7, 10),
    "maj7": (0, 4, 7, 11),
    "dim": (0, 3, 6),
    "hdim7": (0, 3, 6, 10),
    "dim7": (0, 3, 6, 9),
    "sus4": (0, 5, 7),
    "sus2": (0, 2, 7),
    "aug": (0, 4, 8),
}
# Every shorthand of Harte's: what a chart prints after the root, and its kind in MusicXML.
SHORTHANDS = {
    "maj": ("", "major"),
    "min": ("m", "minor"),
    "7": ("7", "dominant"),
    "min7": ("m7", "minor-seventh"),
    "maj7": ("maj7", "major-seventh"),
    "dim": ("dim", "diminished"),
    "hdim7": ("m7b5", "half-diminished"),
    "dim7": ("dim7", "diminished-seventh"),
    "sus4": ("sus4", "suspended-fourth"),
    "sus2": ("sus2", "suspended-second"),
    "aug": ("aug", "augmented"),
    "minmaj7": ("m(maj7)", "major-minor"),
    "maj6": ("6", "major-sixth"),
    "min6": ("m6", "minor-sixth"),
    "9": ("9", "dominant-ninth"),
    "maj9": ("maj9", "major-ninth"),
    "min9": ("m9", "minor-ninth"),
    "11": ("11", "dominant-11th"),
    "maj11": ("maj11", "major-11th"),
    "min11": ("m11", "minor-11th"),
    "13": ("13", "dominant-13th"),
    "maj13": ("maj13", "major-13th"),
    "min13": ("m13", "minor-13th"),
    "aug7": ("aug7", "augmented-seventh"),
    "5": ("5", "power"),
    "1": ("(1)", "pedal"),
    "": ("", "other"),  # its degrees are all listed
}

_FIFTHS = "FCGDAEB"  # a name's place on the line of fifths is its index here, less 1
_FIFTHS_OF_DEGREE = (0, 2, 4, -1, 1, 3, 5)
_DEGREE = r"(?:b*|#*)(?:1[0-3]|[1-9])"
_LABEL = re.compile(
    rf"([A-G](?:b*|#*))(?::([a-z0-9]*)(\(\*?{_DEGREE}(?:,\*?{_DEGREE})*\))?)?(?:/({_DEGREE}))?"
)


class Chord(NamedTuple):
    """A `root` such as Bb, a `shorthand` such as min7, `added` degrees, and the `bass`'s degree."""

    root: str
    shorthand: str = "maj"
    added: str = ""
    bass: str = "1"

    def __str__(self) -> str:
        return f"{self.root}:{self.shorthand}{self.added}" + f"/{self.bass}" * (self.bass != "1")

    @property
    def suffix(self) -> str:
        """What a chart prints between the root and the bass."""
        return SHORTHANDS[self.shorthand][0] + self.added.replace("*", "no")

    @property
    def bass_name(self) -> str:
        """The lowest note, such as F."""
        signs = self.bass.count("#") - self.bass.count("b")
        degree = _FIFTHS_OF_DEGREE[(int(self.bass.lstrip("#b")) - 1) % 7]
        return name_at(fifths_of(self.root) + degree + 7 * signs)

    def pitch_classes(self) -> list[bool]:
        """For C, C# and so on, whether it is a tone. A rare kind of chord has its triad's."""
        steps = QUALITIES.get(self.shorthand) or QUALITIES.get(self.shorthand[:3], QUALITIES["maj"])
        return [(one - 7 * fifths_of(self.root)) % 12 in steps for one in range(12)]

    def in_key(self, key: Key | None, semitones: int = 0) -> Chord:
        """The chord so many semitones higher, with the root's name that suits that key."""
        sharps = key.sharps if key else 0
        # Major chords are borrowed from the flat side, and diminished ones lead up from the sharp.
        is_minor_key = bool(key and key.minor)
        flattest = sharps - 2 if is_minor_key else sharps - 5
        if self.shorthand.startswith(("min", "dim", "hdim")):
            flattest = sharps - (3 if self.shorthand.startswith("min") else 0)
        place = (fifths_of(self.root) + 7 * semitones - flattest) % 12 + flattest
        # No chart has Fb or B#, nor Cb or E# unless the key does.
        lowest, highest = min(-6, sharps - 1), max(10, sharps + 5)
        place += 12 * (place < max(lowest, -7)) - 12 * (place > min(highest, 11))
        return self._replace(root=name_at(place))


@functools.lru_cache(4096)
def parse_chord(label: str) -> Chord | None:
    """The chord of a label such as Bb:min7/5. None for no chord and for an unknown one."""
    if label in (NO_CHORD, UNKNOWN):
        return None
    match = _LABEL.fullmatch(label)
    shorthand = match and ("maj" if match[2] is None else match[2])
    if not match or shorthand not in SHORTHANDS or not (shorthand or match[3]):
        raise MirostError(
            f"{label!r:.40} is no chord in Harte's syntax; write it as in C:maj, F#:min7, "
            "G:7/3 or N."
        )
    return Chord(match[1], shorthand, match[3] or "", match[4] or "1")


def symbol(label: str) -> str:
    """A label as a chart prints it, such as Bbm7/F."""
    if (chord := parse_chord(label)) is None:
        return "N.C." if label == NO_CHORD else "?"
    return chord.root + chord.suffix + f"/{chord.bass_name}" * (chord.bass != "1")


def fifths_of(name: str) -> int:
    """How many fifths a note's name lies above C."""
    return _FIFTHS.index(name[0]) - 1 + 7 * (name.count("#") - name[1:].count("b"))


def name_at(fifths: int) -> str:
    """The inverse of `fifths_of`."""
    signs, letter = divmod(fifths + 1, 7)
    return _FIFTHS[letter] + "#" * signs + "b" * -signs


def degree_of(root: str, name: str) -> str:
    """The degree of a note above a root, such as b3."""
    signs, place = divmod(fifths_of(name) - fifths_of(root) + 1, 7)
    return "#" * signs + "b" * -signs + str(_FIFTHS_OF_DEGREE.index(place - 1) + 1)
