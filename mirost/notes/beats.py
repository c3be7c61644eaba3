"""Beats and bars: the map between seconds and a score's quarter notes."""

from __future__ import annotations

import math
import re
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from mirost.core.dataframes import dataframe
from mirost.errors import MirostError, RecipeError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_SIGNS = {"c": "4/4", "common": "4/4", "c|": "2/2", "cut": "2/2"}


class Metre(NamedTuple):
    """A time signature. A compound one counts dotted beats: 6/8 has two.

    >>> metre = mirost.Metre.parse("6/8")
    >>> metre.beats, metre.beat_length, metre.bar_length
    (2, 1.5, 3.0)
    """

    numerator: int
    denominator: int

    @classmethod
    def parse(cls, text: str | Metre) -> Metre:
        """Read a time signature such as 3/4, 6/8 or C."""
        written = str(text).strip().lower()
        match = re.fullmatch(r"([1-9]\d?) */ *(1|2|4|8|16|32)", _SIGNS.get(written, written))
        if not match:
            raise RecipeError(f"{str(text)!r} is no metre; give one such as 3/4, 4/4 or 6/8.")
        return cls(int(match[1]), int(match[2]))

    def __str__(self) -> str:
        return f"{self.numerator}/{self.denominator}"

    @property
    def compound(self) -> bool:
        """Whether a beat divides in three."""
        return self.numerator > 3 and self.numerator % 3 == 0

    @property
    def beats(self) -> int:
        """The number of beats in a bar."""
        return self.numerator // 3 if self.compound else self.numerator

    @property
    def bar_length(self) -> float:
        """The length of a bar, in quarter notes."""
        return 4 * self.numerator / self.denominator

    @property
    def beat_length(self) -> float:
        """The length of a beat, in quarter notes."""
        return self.bar_length / self.beats

    def with_beats(self, beats: int) -> Metre:
        """The metre of a longer or shorter bar with the same kind of beat."""
        return Metre(beats * self.numerator // self.beats, self.denominator)


class Bar(NamedTuple):
    """A bar: its first beat's ``position`` in quarter notes, and its ``metre``."""

    position: float
    metre: Metre


class Beats:
    """The ``time`` of each beat in seconds, its ``number`` in its bar, and the usual ``metre``.

    Number 1 is a downbeat; a bar that is longer or shorter than the metre's just has more or fewer
    beats. Positions are in quarter notes from the first downbeat, so those of a pickup are
    negative. The tempo is steady between two beats, and goes on steadily beyond both ends.

    >>> beats = mirost.Beats([1.0, 1.5, 2.0, 3.0], [3, 1, 2, 3], "3/4")
    >>> beats.to_quarters([1.0, 2.5, 4.0]).tolist()
    [-1.0, 1.5, 3.0]
    """

    def __init__(self, time: ArrayLike, number: ArrayLike, metre: Metre | str = "4/4") -> None:
        self.time = np.array(time, dtype=float)
        self.number = np.array(number, dtype=int)
        self.metre = Metre.parse(metre)
        if self.time.ndim != 1 or len(self.time) < 2 or self.number.shape != self.time.shape:
            raise MirostError("Beats need at least two times, and a number for each.")
        if not (np.isfinite(self.time).all() and (np.diff(self.time) > 0).all()):
            raise MirostError("The times of beats must be finite, and each later than the last.")
        if self.number.min() < 1:
            raise MirostError(f"A beat has the number {self.number.min()}; count from 1.")

    @classmethod
    def steady(cls, tempo: float, start: float, end: float, metre: Metre | str = "4/4") -> Beats:
        """A plain grid of `tempo` beats a minute, from a downbeat at `start` to `end` or later."""
        count = np.arange(max(2, math.ceil((end - start) * tempo / 60) + 1))
        return cls(start + count * 60 / tempo, count % Metre.parse(metre).beats + 1, metre)

    def __len__(self) -> int:
        return len(self.time)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Beats)
            and self.metre == other.metre
            and np.array_equal(self.time, other.time)
            and np.array_equal(self.number, other.number)
        )

    def __repr__(self) -> str:
        return f"<Beats: {len(self)} in {self.metre}, {self.tempo:.0f} a minute>"

    @property
    def tempo(self) -> float:
        """The usual number of beats a minute; times ``metre.beat_length``, of quarter notes."""
        lengths = np.diff(self.time)
        # The mean of those near the median ignores pauses, and is finer than the median itself.
        median = np.quantile(lengths, 0.5, method="lower")
        return float(60 / lengths[np.abs(lengths / median - 1) < 0.15].mean())

    @property
    def downbeats(self) -> np.ndarray:
        """The times at which bars start, in seconds."""
        return self.time[self.number == 1]

    @property
    def position(self) -> np.ndarray:
        """Each beat's position, in quarter notes."""
        ones = np.flatnonzero(self.number == 1)
        first = ones[0] if len(ones) else max(len(self), self.metre.beats + 1 - self.number[0])
        return (np.arange(len(self)) - int(first)) * self.metre.beat_length

    def between(self, start: float, end: float, *, trim: bool = False) -> Beats:
        """The beats from `start` up to `end`, in seconds. They have no length to `trim`."""
        inside = (self.time >= start) & (self.time < end)
        return Beats(self.time[inside], self.number[inside], self.metre)

    def to_dataframe(self) -> Any:
        """A `pandas.DataFrame` with the columns time, number and position."""
        return dataframe({"time": self.time, "number": self.number, "position": self.position})

    def to_quarters(self, seconds: ArrayLike) -> np.ndarray:
        """The positions of times."""
        return _carry_on(np.asarray(seconds, dtype=float), self.time, self.position)

    def to_seconds(self, quarters: ArrayLike) -> np.ndarray:
        """The times of positions."""
        return _carry_on(np.asarray(quarters, dtype=float), self.position, self.time)

    def bars(self, start: float, end: float) -> list[Bar]:
        """The whole bars that hold the positions from `start` up to `end`; at least one."""
        usual, position = self.metre.bar_length, self.position
        lines = position[self.number == 1].tolist() or [0.0]
        if position[-1] - lines[-1] >= usual:  # a last bar that is already longer than usual
            lines.append(position[-1] + self.metre.beat_length)
        before = np.arange(min(0, math.floor(start / usual)), 0) * usual
        after = lines[-1] + usual * np.arange(1, (max(start, end) - lines[-1]) // usual + 2)
        edges = np.r_[before, lines, after]
        first = int(np.searchsorted(edges, start, side="right")) - 1
        edges = edges[first : max(first + 1, int(np.searchsorted(edges, end))) + 1]
        counts = np.rint(np.diff(edges) / self.metre.beat_length).astype(int).tolist()
        return list(map(Bar, edges.tolist(), map(self.metre.with_beats, counts)))


def usual_bar(number: np.ndarray) -> int:
    """The number of beats in a bar, for most of the beats."""
    sizes = np.diff(np.flatnonzero(number == 1))
    return int(np.bincount(sizes, sizes).argmax() if len(sizes) else number.max())


def _carry_on(x: np.ndarray, known: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Interpolate, and extend the first and last steps in straight lines."""
    step = np.clip(np.searchsorted(known, x, side="right") - 1, 0, len(known) - 2)
    slope = (values[step + 1] - values[step]) / (known[step + 1] - known[step])
    return np.asarray(values[step] + (x - known[step]) * slope)
