"""Beats and bars: the map between seconds and a score's quarter notes."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from mirost.core.dataframes import dataframe
from mirost.errors import MirostError, RecipeError
from mirost.notes.columns import as_pairs

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_SIGNS = {"c": "4/4", "common": "4/4", "c|": "2/2", "cut": "2/2"}
_AGREEMENT = 1e-3  # quarter notes by which stated tempos may miss a beat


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

    @classmethod
    def lasting(cls, quarters: float, denominator: int = 4) -> Metre:
        """The metre of a bar of that length, with a larger `denominator` only if it needs one."""
        length = Fraction(quarters) / 4
        denominator = max(length.denominator, denominator)
        return cls(int(length * denominator), denominator)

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

    A file may say more. ``changes`` has each new time signature by the index of its downbeat, and
    from there on the beats are that metre's. ``tempos`` are its tempo marks, as rows of a time and
    the quarter notes a minute from then on. They are None for beats that were heard, and become
    None if they do not lead to the beats' times.

    In music that swings, ``swing`` is the share of a quarter note that its first eighth takes.

    >>> beats = mirost.Beats([1.0, 1.5, 2.0, 3.0], [3, 1, 2, 3], "3/4")
    >>> beats.to_quarters([1.0, 2.5, 4.0]).tolist()
    [-1.0, 1.5, 3.0]
    >>> mixed = mirost.Beats([0, 1, 2, 2.5], [1, 2, 1, 2], "2/4", changes={2: "3/8"})
    >>> mixed.position.tolist()
    [0.0, 1.0, 2.0, 2.5]
    """

    changes: Mapping[int, Metre] = {}  # defaults, for beats that were pickled without them
    tempos: np.ndarray | None = None
    swing: float | None = None

    def __init__(
        self,
        time: ArrayLike,
        number: ArrayLike,
        metre: Metre | str = "4/4",
        *,
        changes: Mapping[int, Metre | str] | None = None,
        tempos: ArrayLike | None = None,
        swing: float | None = None,
    ) -> None:
        self.time = np.array(time, dtype=float)
        self.number = np.array(number, dtype=int)
        self.metre = Metre.parse(metre)
        if self.time.ndim != 1 or len(self.time) < 2 or self.number.shape != self.time.shape:
            raise MirostError("Beats need at least two times, and a number for each.")
        if not (np.isfinite(self.time).all() and (np.diff(self.time) > 0).all()):
            raise MirostError("The times of beats must be finite, and each later than the last.")
        if self.number.min() < 1:
            raise MirostError(f"A beat has the number {self.number.min()}; count from 1.")
        if swing is not None and not (isinstance(swing, int | float) and 0.5 < swing <= 0.8):
            raise MirostError(f"The swing cannot be {swing!r:.40}; give over 0.5, and up to 0.8.")
        self.swing = swing
        self.changes = self._real_changes(changes or {})
        if tempos is not None:
            self.tempos = as_pairs("The tempos", tempos)
            if not self._tempos_agree(self.tempos):
                self.tempos = None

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
            and self.changes == other.changes
            and self.swing == other.swing
            and np.array_equal(self.time, other.time)
            and np.array_equal(self.number, other.number)
        )

    def __repr__(self) -> str:
        return f"<Beats: {len(self)} in {self.metre}, {self.tempo:.0f} a minute>"

    @property
    def tempo(self) -> float:
        """The usual number of beats a minute; times ``metre.beat_length``, of quarter notes."""
        lengths = np.diff(self.time) * (self.metre.beat_length / self._lengths()[:-1])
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
        since_first = np.r_[0, np.cumsum(self._lengths())]
        if len(ones):
            return since_first[:-1] - since_first[ones[0]]
        metre = self.metre_at(0)
        to_come = max(len(self), metre.beats + 1 - self.number[0])
        return since_first[:-1] - int(to_come) * metre.beat_length

    def metre_at(self, index: int) -> Metre:
        """The time signature in force at the beat of that index."""
        earlier = [start for start in self.changes if start <= index]
        return self.changes[earlier[-1]] if earlier else self.metre

    def between(self, start: float, end: float, *, trim: bool = False) -> Beats:
        """The beats from `start` up to `end`, in seconds. They have no length to `trim`."""
        inside = (self.time >= start) & (self.time < end)
        first, count = int(np.argmax(inside)), int(inside.sum())
        changes = {0: self.metre_at(first)}
        changes |= {n - first: one for n, one in self.changes.items() if first < n < first + count}
        time, number = self.time[inside], self.number[inside]
        return Beats(
            time, number, self.metre, changes=changes, tempos=self.tempos, swing=self.swing
        )

    def with_swing(self, swing: float | None) -> Beats:
        """The same beats, with that swing or none."""
        stated: dict[str, Any] = {"changes": self.changes, "tempos": self.tempos}
        return Beats(self.time, self.number, self.metre, **stated, swing=swing)

    def to_dataframe(self) -> Any:
        """A `pandas.DataFrame` with the columns time, number and position."""
        return dataframe({"time": self.time, "number": self.number, "position": self.position})

    def to_quarters(self, seconds: ArrayLike) -> np.ndarray:
        """The positions of times."""
        return _carry_on(np.asarray(seconds, dtype=float), *self._knots())

    def to_seconds(self, quarters: ArrayLike) -> np.ndarray:
        """The times of positions."""
        times, positions = self._knots()
        return _carry_on(np.asarray(quarters, dtype=float), positions, times)

    def bars(self, start: float, end: float) -> list[Bar]:
        """The whole bars that hold the positions from `start` up to `end`; at least one."""
        opening, closing = self.metre_at(0), self.metre_at(len(self))
        position = self.position
        lines = position[self.number == 1].tolist() or [0.0]
        if position[-1] - lines[-1] >= closing.bar_length:  # a last bar that is longer than usual
            lines.append(position[-1] + closing.beat_length)
        before = np.arange(min(0, math.floor(start / opening.bar_length)), 0) * opening.bar_length
        further = (max(start, end) - lines[-1]) // closing.bar_length + 1
        edges = np.r_[before, lines, lines[-1] + closing.bar_length * np.arange(1, further + 1)]
        first = int(np.searchsorted(edges, start, side="right")) - 1
        edges = edges[first : max(first + 1, int(np.searchsorted(edges, end))) + 1]
        metres = [opening, *self.changes.values()]
        in_force = np.searchsorted(position[list(self.changes)], edges[:-1], side="right")
        return [
            Bar(line, metres[n].with_beats(round(length / metres[n].beat_length)))
            for line, length, n in zip(edges.tolist(), np.diff(edges), in_force, strict=False)
        ]

    def _lengths(self) -> np.ndarray:
        """The quarter notes in each beat."""
        lengths = [metre.beat_length for metre in (self.metre, *self.changes.values())]
        return np.repeat(lengths, np.diff([0, *self.changes, len(self)]))

    def _real_changes(self, given: Mapping[int, Metre | str]) -> dict[int, Metre]:
        """In order, and without those that restate the metre before."""
        changes, last = {}, self.metre
        for index in sorted(given):
            if index not in range(len(self)) or (index and self.number[int(index)] != 1):
                raise MirostError(f"The metre changes at index {index}; give that of a downbeat.")
            if (metre := Metre.parse(given[index])) != last:
                changes[int(index)] = last = metre
        return changes

    def _tempos_agree(self, tempos: np.ndarray) -> bool:
        if not (len(tempos) and np.isfinite(tempos).all()):
            return False
        if (tempos[:, 1] <= 0).any() or (np.diff(tempos[:, 0]) <= 0).any():
            return False
        return bool(np.abs(self.to_quarters(self.time) - self.position).max() < _AGREEMENT)

    def _knots(self) -> tuple[np.ndarray, np.ndarray]:
        """Times and their positions, with a steady tempo between each two."""
        if self.tempos is None:
            return self.time, self.position
        times = np.r_[self.tempos[:, 0], self.tempos[-1, 0] + 60]  # the last tempo goes on
        quarters = np.r_[0, np.cumsum(np.diff(times) * self.tempos[:, 1] / 60)]
        return times, quarters + self.position[0] - _carry_on(self.time[:1], times, quarters)


def usual_bar(number: np.ndarray) -> int:
    """The number of beats in a bar, for most of the beats."""
    sizes = np.diff(np.flatnonzero(number == 1))
    return int(np.bincount(sizes, sizes).argmax() if len(sizes) else number.max())


def _carry_on(x: np.ndarray, known: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Interpolate, and extend the first and last steps in straight lines."""
    step = np.clip(np.searchsorted(known, x, side="right") - 1, 0, len(known) - 2)
    slope = (values[step + 1] - values[step]) / (known[step + 1] - known[step])
    return np.asarray(values[step] + (x - known[step]) * slope)
