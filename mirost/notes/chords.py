"""The chords of a piece, in time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from mirost.core.dataframes import dataframe
from mirost.errors import MirostError
from mirost.notes.harmony import NO_CHORD, parse_chord, symbol
from mirost.notes.key import Key

_ROUNDING = 0.002  # seconds by which published chords may overlap


class Chords:
    """Rows of a ``start`` and an ``end`` in seconds, and a ``label`` in Harte's syntax.

    "N" is no chord, and "X" an unknown one. Each column is an attribute.

    >>> chords = mirost.Chords([(0, 2, "Bb:min7/5"), (2, 4, "N")])
    >>> chords.symbols
    ['Bbm7/F', 'N.C.']
    """

    def __init__(self, rows: Iterable[tuple[float, float, str]] = ()) -> None:
        listed = sorted((float(start), float(end), str(label)) for start, end, label in rows)
        self.start, self.end = (np.array([row[n] for row in listed], float) for n in (0, 1))
        self.label = [row[2] for row in listed]
        for label in self.label:
            parse_chord(label)
        sound = np.isfinite(self.end) & (self.start >= 0) & (self.end >= self.start)
        sound[1:] &= self.start[1:] > self.end[:-1] - _ROUNDING
        if not sound.all():
            start, end, label = listed[int(sound.argmin())]
            raise MirostError(
                f"The chord {label} lasts from {start:g} to {end:g} s; each must end after it "
                "starts, and start after the one before has ended."
            )

    @classmethod
    def from_changes(cls, times: Iterable[float], labels: Iterable[str], end: float) -> Chords:
        """Chords that each last until the next change, and the last until the `end`."""
        changes: list[tuple[float, str]] = []
        for time, label in sorted(dict(zip(times, labels, strict=True)).items()):
            if not changes or label != changes[-1][1]:
                changes.append((max(time, 0), label))
        ends = [*(time for time, _ in changes[1:]), end]
        rows = zip(changes, ends, strict=False)
        return cls((start, stop, label) for (start, label), stop in rows if stop > start)

    def __len__(self) -> int:
        return len(self.label)

    def __iter__(self) -> Iterator[tuple[float, float, str]]:
        return zip(self.start.tolist(), self.end.tolist(), self.label, strict=True)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Chords) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"<Chords: {len(self)} in {self.end.max(initial=0):.1f} s>"

    @property
    def symbols(self) -> list[str]:
        """Each chord as a chart prints it."""
        return list(map(symbol, self.label))

    def changes(self, gap: str = NO_CHORD) -> list[tuple[float, str]]:
        """Each time at which a chord starts, with its label. A gap and the end get `gap`."""
        is_followed = np.append(self.start[1:], np.inf) < self.end + _ROUNDING
        silences = [(time, gap) for time in self.end[~is_followed].tolist()]
        return sorted([*silences, *((start, label) for start, end, label in self if end > start)])

    def between(self, start: float, end: float, *, trim: bool = False) -> Chords:
        """The chords from `start` to `end`, in seconds. They are always cut off at both."""
        rows = ((max(a, start), min(b, end), label) for a, b, label in self)
        return Chords(row for row in rows if row[1] > row[0])

    def in_key(self, key: Key | None, semitones: int = 0) -> Chords:
        """The chords so many semitones higher, and spelt for that key."""

        def moved(label: str) -> str:
            return str(chord.in_key(key, semitones)) if (chord := parse_chord(label)) else label

        return Chords((start, end, moved(label)) for start, end, label in self)

    def to_dataframe(self) -> Any:
        """A `pandas.DataFrame` with the columns start, end and label."""
        return dataframe({"start": self.start, "end": self.end, "label": self.label})
