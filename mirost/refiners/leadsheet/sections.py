"""The refiner that finds where a song's sections start, and which of them return."""

from __future__ import annotations

import bisect
import string

import numpy as np

from mirost.core.refining import Context
from mirost.notes import Notes
from mirost.notes.frames import piano_roll
from mirost.notes.harmony import parse_chord

_SHORTEST, _LONGEST, _MOST_BARS = 4, 32, 2000  # bars
_PLACES = 8  # at which each bar is looked at
_ALIKE = 0.72  # the likeness from which a passage repeats another
_AT_A_START = 0.05  # more likeness for the start of a section than for any other bar
_SECTION, _ODD_LENGTH, _CONTRAST = 2.0, 0.8, 3.0  # two prices, and the worth of a plain border
_FOUR = np.arange(4)


class Sections:
    """Give a rehearsal letter to each section, and the same letter where one returns.

    It goes by the chords and the tune, bar by bar. Put the refiners `beats` and `chords` before it.
    """

    takes = Notes
    needs = ("piece",)

    def __call__(self, notes: Notes, context: Context = Context()) -> Notes:
        if notes.rehearsal_marks is not None or notes.beats is None:
            return notes
        lines = notes.beats.downbeats
        if not 2 * _SHORTEST < len(lines) <= _MOST_BARS:
            return notes
        likeness = _likeness(notes, lines)
        marks = _lettered(likeness, _borders(likeness))
        if len(marks) < 2:
            return notes
        return notes.replace(rehearsal_marks=[(lines[start], letter) for start, letter in marks])


def _likeness(notes: Notes, lines: np.ndarray) -> np.ndarray:
    """Bars x bars, from 0 to 1: how alike their chords are, their tunes, and the tunes' heights."""
    shares = (np.arange(_PLACES) + 0.5) / _PLACES
    times = (lines[:-1, None] + np.diff(lines)[:, None] * shares).ravel()
    harmony = np.zeros((len(times), 13))
    harmony[:, 12] = 1  # no chord
    for start, end, label in notes.chords or ():
        if chord := parse_chord(label):
            harmony[(times >= start) & (times < end)] = [*chord.pitch_classes(), 0]
    tune = piano_roll(notes, times).T.reshape(len(lines) - 1, _PLACES, 128).mean(axis=1)
    # A sung note is often a semitone off, and a bar of rest is like another.
    tune = tune + 0.5 * (np.roll(tune, 1, axis=1) + np.roll(tune, -1, axis=1))
    tune[:, 0] = 0.1
    return 0.65 * _cosines(harmony.reshape(len(tune), -1)) ** 2 + 0.35 * _cosines(tune)


def _cosines(rows: np.ndarray) -> np.ndarray:
    unit = rows / np.linalg.norm(rows, axis=1, keepdims=True)
    return unit @ unit.T


def _borders(likeness: np.ndarray) -> list[int]:
    """The first bar of each section. A good one is heard elsewhere too, and has a usual length."""
    count = len(likeness)
    # Sums along the diagonals give the likeness of any two passages by one subtraction.
    sums = np.zeros((count + 1, count + 1))
    for bar in range(count):
        sums[bar + 1, 1:] = sums[bar, :-1] + likeness[bar]
    best = {0: (0.0, [0])}  # for each bar at which a section may start: the worth, and all starts
    for end in range(_SHORTEST, count + 1):
        options = []
        for start in (one for one in range(end - _LONGEST, end - _SHORTEST + 1) if one in best):
            length = end - start
            elsewhere = sums[end, length:] - sums[start, :-length]  # by the other's first bar
            elsewhere[max(start - length + 1, 0) : end] = 0
            worth = max(elsewhere.max() - _ALIKE * length, 0) * 3 + _contrast(likeness, start)
            is_odd = length % 4 and end < count
            price = (
                _SECTION + _ODD_LENGTH * (bool(is_odd) + length % 2) + 0.35 * max(length - 12, 0)
            )
            options.append((best[start][0] + worth - price, [*best[start][1], end]))
        best[end] = max(options)
    return best[count][1][:-1]


def _contrast(likeness: np.ndarray, bar: int) -> float:
    """How much the four bars from here differ from the four before, beyond their own variety."""
    if bar == 0:
        return 0.0
    before, after = bar - 4 + _FOUR, bar + _FOUR
    within = likeness[np.ix_(before, before)].mean() + likeness[np.ix_(after, after)].mean()
    return float(_CONTRAST * (within - 2 * likeness[np.ix_(before, after)].mean()))


def _lettered(likeness: np.ndarray, borders: list[int]) -> list[tuple[int, str]]:
    """The borders that start a section, each with a new letter or that of the one it repeats."""
    starts: list[int] = []
    numbers: list[int] = []
    for border, length in zip(borders, np.diff([*borders, len(likeness)]), strict=True):
        span = min(length, 2 * _SHORTEST)
        earlier = np.array(
            [np.diagonal(likeness[border:, bar:])[:span].mean() for bar in range(border)]
        )
        earlier[starts] += _AT_A_START
        if earlier.max(initial=0) <= _ALIKE:
            starts, numbers = [*starts, border], [*numbers, len(set(numbers))]
            continue
        repeated = int(earlier.argmax())
        number = numbers[bisect.bisect_right(starts, repeated) - 1]
        # The middle of the same section is no new start, and nor are four bars that go round.
        goes_on = repeated not in starts or border - starts[-1] < 2 * _SHORTEST
        if not (number == numbers[-1] and goes_on):
            starts, numbers = [*starts, border], [*numbers, number]
    letters = (string.ascii_uppercase[number % 26] * (1 + number // 26) for number in numbers)
    return list(zip(starts, letters, strict=True))
