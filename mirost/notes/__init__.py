"""Notes: what a transcription produces, and the pitch scale they live on."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Annotated, NamedTuple

import numpy as np
from annotated_types import Ge, Le

from mirost.core.errors import RecipeError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Midi = Annotated[int, Ge(0), Le(127)]

_PITCH_CLASSES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")


class Note(NamedTuple):
    """One note: times in seconds, pitch and velocity as MIDI numbers."""

    onset: float
    offset: float
    midi: int
    velocity: int = 80


class Notes:
    """Notes in order of onset, then pitch.

    Build it from rows of ``(onset, offset, midi)`` or ``(onset, offset, midi, velocity)``.
    Iterating gives `Note` rows; ``onset``, ``offset``, ``midi`` and ``velocity`` are the columns
    as arrays.
    """

    def __init__(self, rows: Iterable[Iterable[float]] = ()) -> None:
        if not (isinstance(rows, np.ndarray) and rows.shape[1:] == (4,)):
            rows = [Note(*row) for row in rows]  # type: ignore[arg-type]
        table = np.array(rows, dtype=float).reshape(-1, 4)
        table = table[np.lexsort((table[:, 2], table[:, 0]))]
        self.onset = table[:, 0]
        self.offset = table[:, 1]
        self.midi = np.rint(table[:, 2]).astype(int)
        self.velocity = np.rint(table[:, 3]).astype(int)

    def __len__(self) -> int:
        return len(self.onset)

    def __iter__(self) -> Iterator[Note]:
        columns = (self.onset, self.offset, self.midi, self.velocity)
        return map(Note, *(column.tolist() for column in columns))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Notes) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"<Notes: {len(self)} in {self.offset.max(initial=0):.1f} s>"

    def _repr_svg_(self) -> str:
        """A piano roll, for notebooks."""
        from mirost.core.display import WIDTH, chart

        end, bottom = self.offset.max(initial=0) or 1, self.midi.min(initial=60) - 1
        rows = self.midi.max(initial=60) + 2 - bottom
        bars = "".join(
            f'<rect x="{onset / end:.5f}" y="{(midi - bottom + 0.1) / rows:.4f}" '
            f'width="{max((offset - onset) / end - 1 / WIDTH, 1 / WIDTH):.5f}" '
            f'height="{0.8 / rows:.4f}" opacity="{0.35 + velocity / 195:.2f}"/>'
            for onset, offset, midi, velocity in self
        )
        octaves = range(bottom + -bottom % 12, bottom + rows, 12)
        labels = {(midi - bottom + 0.5) / rows: note_name(midi) for midi in octaves}
        return chart(f"{len(self)} notes, over seconds", bars, labels, (0, end))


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
