"""The pitch scale: MIDI numbers, hertz and names."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Annotated

import numpy as np
from annotated_types import Ge, Le

from mirost.core.errors import RecipeError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Midi = Annotated[int, Ge(0), Le(127)]

_PITCH_CLASSES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")


def midi_to_hz(midi: ArrayLike) -> np.ndarray:
    """Equal temperament with MIDI 69 at 440 Hz (librosa's takes a second to import)."""
    return 440.0 * 2.0 ** ((np.asarray(midi, dtype=float) - 69) / 12)


def hz_to_midi(hz: ArrayLike) -> np.ndarray:
    """The inverse of `midi_to_hz`, not rounded."""
    return 69 + 12 * np.log2(np.asarray(hz, dtype=float) / 440.0)


def note_name(midi: int) -> str:
    """Scientific pitch notation: 60 is C4."""
    return f"{_PITCH_CLASSES[midi % 12]}{midi // 12 - 1}"


def note_number(name: str) -> int | None:
    """The MIDI number of a name such as C4, F#2 or Bb-1, or None if it is no note's name."""
    if not (match := re.fullmatch(r"([A-Ga-g])([#b]?)(-?\d)", name.strip())):
        return None
    letter, accidental, octave = match.groups()
    shift = {"#": 1, "b": -1, "": 0}[accidental]
    return 12 * (int(octave) + 1) + _PITCH_CLASSES.index(letter.upper()) + shift


def check_range(lowest: int, highest: int) -> None:
    """Refuse a range of notes that is empty."""
    if lowest > highest:
        raise RecipeError(f"The lowest note, {lowest}, is above the highest, {highest}; swap them.")
