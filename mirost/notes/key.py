"""Keys, and their names."""

from __future__ import annotations

import re
from typing import NamedTuple

from mirost.errors import RecipeError

_FIFTHS = "FCGDAEB"
_ACCIDENTALS = {"": 0, "#": 7, "♯": 7, "sharp": 7, "b": -7, "♭": -7, "flat": -7}
_NAME = re.compile(r"([a-g])[ -]?(#|♯|sharp|b|♭|flat|)[ :_-]*(major|maj|minor|min|m|)", re.I)


class Key(NamedTuple):
    """A key: the ``sharps`` of its signature, with flats negative, and whether it is ``minor``.

    >>> mirost.Key.parse("Cm"), str(mirost.Key(2))
    (Key(sharps=-3, minor=True), 'D major')
    """

    sharps: int
    minor: bool = False

    @classmethod
    def parse(cls, text: str | Key) -> Key:
        """Read a name such as Eb, F#m or 'B flat minor'. D# major becomes Eb major."""
        if not (match := _NAME.fullmatch(str(text).strip())):
            raise RecipeError(f"{str(text)!r} is no key; give one such as Eb, F#m or 'A minor'.")
        letter, accidental, mode = match.groups()
        minor = mode == "m" or mode.lower().startswith("min")
        sharps = _FIFTHS.index(letter.upper()) - 1 + _ACCIDENTALS[accidental.lower()] - 3 * minor
        return cls(sharps - 12 * (sharps > 7) + 12 * (sharps < -7), minor)

    def __str__(self) -> str:
        return f"{self.tonic} {'minor' if self.minor else 'major'}"

    @property
    def tonic(self) -> str:
        """The name of the key's first note, such as Eb."""
        turns, letter = divmod(self.sharps + 1 + 3 * self.minor, 7)
        return _FIFTHS[letter] + "#" * turns + "b" * -turns
