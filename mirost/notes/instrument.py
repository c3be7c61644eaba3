"""What a score and a transcription need to know of an instrument."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

from mirost.errors import RecipeError, suggest
from mirost.notes.instruments import parse_program
from mirost.notes.scale import check_range, parse_pitch

CLEFS = ("treble", "bass", "alto", "tenor", "treble_8", "bass_8")
_TEXTURES = ("line", "stops", "chords")
_MOST_STRINGS = 8


@dataclass(frozen=True)
class Instrument:
    """An instrument. Its pitches are those that sound, as MIDI numbers.

    ``program`` is its General MIDI sound, and ``lowest`` and ``highest`` its range. Its
    ``texture`` is "line" for one note at a time, "chords", or "stops" for a line that has double
    stops when it plays alone. It has one or two ``staves``; a single one has the first of its
    ``clefs``, or another where that spares ledger lines. It is written ``transposition`` semitones
    above its sound. With a ``tuning``, from the last string to the first, it gets tablature, whose
    frets count from the ``capo``.

    >>> mirost.Instrument.parse({"program": "banjo", "tuning": "C3 G3 D4 A4"}).tuning
    (48, 55, 62, 69)
    """

    program: int = 0
    lowest: int = 0
    highest: int = 127
    texture: str = "line"
    clefs: tuple[str, ...] = ("treble",)
    staves: int = 1
    transposition: int = 0
    tuning: tuple[int, ...] = ()
    capo: int = 0

    def __post_init__(self) -> None:
        check_range(self.lowest, self.highest)
        for name, values, allowed in (
            ("texture", [self.texture], _TEXTURES),
            ("clef", self.clefs or [""], CLEFS),
        ):
            for value in (one for one in values if one not in allowed):
                raise RecipeError(f"There is no {name} {value!r:.40}; {suggest(value, allowed)}")
        for name, number, least, most in (
            ("staves", self.staves, 1, 1 if self.tuning else 2),
            ("transposition", self.transposition, -24, 24),
            ("capo", self.capo, 0, 12),
            ("number of strings", len(self.tuning), 0, _MOST_STRINGS),
        ):
            if not isinstance(number, int) or not least <= number <= most:
                raise RecipeError(
                    f"An instrument's {name} cannot be {number!r:.40}; give {least} to {most}."
                )

    @classmethod
    def parse(cls, given: Mapping[str, Any], like: Instrument | None = None) -> Instrument:
        """Read fields as a recipe has them, with names for pitches. The rest are as in `like`."""
        known, read = [field.name for field in fields(cls)], dict(given)
        for name, value in given.items():
            words = value.replace(",", " ").split() if isinstance(value, str) else value
            if name not in known:
                raise RecipeError(f"An instrument has no {name!r:.40}; {suggest(str(name), known)}")
            if name in ("tuning", "clefs") and not isinstance(words, list | tuple):
                raise RecipeError(f"An instrument's {name} cannot be {value!r:.40}; give a list.")
            if name == "program":
                read[name] = parse_program(str(value))
            elif name in ("lowest", "highest"):
                read[name] = parse_pitch(str(value))
            elif name == "tuning":
                read[name] = tuple(parse_pitch(str(word)) for word in words)
            elif name == "clefs":
                read[name] = tuple(map(str, words))
            elif name == "texture":
                read[name] = str(value)
        return replace(like or cls(), **read)

    @property
    def open_strings(self) -> tuple[int, ...]:
        """What each string sounds with no finger on it, from the first string on."""
        return tuple(pitch + self.capo for pitch in reversed(self.tuning))
