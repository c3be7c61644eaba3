"""The pitch scale: MIDI numbers, hertz and names."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Annotated

import numpy as np
from annotated_types import Ge, Le

from mirost.errors import RecipeError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Midi = Annotated[int, Ge(0), Le(127)]

_PITCH_CLASSES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")
_SIGNS = str.maketrans({"\u266f": "#", "\u266d": "b", "\u266e": "", "\u2212": "-"})


def midi_to_hz(midi: ArrayLike) -> np.ndarray:
    """The frequencies of MIDI numbers, in equal temperament with 69 at 440 Hz."""
    # librosa has this too, and takes a second to import.
    return 440.0 * 2.0 ** ((np.asarray(midi, dtype=float) - 69) / 12)


def hz_to_midi(hz: ArrayLike) -> np.ndarray:
    """The inverse of `midi_to_hz`, not rounded."""
    return 69 + 12 * np.log2(np.asarray(hz, dtype=float) / 440.0)


def note_name(midi: int) -> str:
    """Scientific pitch notation: 60 is C4."""
    return f"{_PITCH_CLASSES[midi % 12]}{midi // 12 - 1}"


def note_number(name: str) -> int | None:
    """The MIDI number of a name such as C4, F#2 or Bb-1, or None if it is no note's name."""
    plain = name.strip().lower().translate(_SIGNS)
    if not (match := re.fullmatch(r"([a-g])([#b]?)(-?\d)", plain)):
        return None
    letter, accidental, octave = match.groups()
    shift = {"#": 1, "b": -1, "": 0}[accidental]
    return 12 * (int(octave) + 1) + _PITCH_CLASSES.index(letter.upper()) + shift


def parse_pitch(text: str) -> int:
    """The MIDI number that a user means by a number or a note's name."""
    number = int(text) if re.fullmatch(r"\s*\+?\d{1,9}\s*", text) else note_number(text)
    if number is not None and 0 <= number <= 127:
        return number
    meant = re.sub(r"[ -]?(sharp|is)", "#", text.strip().lower())
    meant = re.sub(r"[ -]?(flat|(?<=[ae])s|es)", "b", meant).replace(" ", "").replace("h", "b")
    guesses = [meant, meant[:1] + meant[:0:-1], *(meant + octave for octave in "234")]
    near = [one.capitalize() for one in guesses if 0 <= (note_number(one) or -1) <= 127]
    remedy = "give a name from C-1 to G9, such as F#2, or a MIDI number from 0 to 127."
    choices = f"did you mean {' or '.join(dict.fromkeys(near))}?"
    raise RecipeError(f"There is no note {text!r:.40}; {choices if near else remedy}")


def check_range(lowest: int, highest: int) -> None:
    """Refuse a range of notes that is empty."""
    if lowest > highest:
        raise RecipeError(f"The lowest note, {lowest}, is above the highest, {highest}; swap them.")
