"""The tempo map: seconds to ticks, so that bar lines fall on downbeats and no note moves."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from mirost.errors import MirostError
from mirost.notes.beats import Beats, Metre
from mirost.writers.midi.events import META, METRE, TEMPO, Events, events

_DIVISION = 960  # ticks in a quarter note of up to half a second
_SLOWEST = 16.0  # seconds in a quarter note; a tempo has three bytes of microseconds
_FASTEST = 0.15  # of a lead-in, since editors limit the tempo and would then move the notes
_EARLIEST = 0.03  # seconds; a first beat before this is put at the start


class Clock:
    """Steps that last so many `quarters`, at `paces` in seconds a quarter. The last goes on.

    `metres` has each time signature by the quarter at which it starts.
    """

    def __init__(self, quarters: np.ndarray, paces: np.ndarray, metres: dict[float, Metre]) -> None:
        # Slow tempos get more ticks to the beat, so that a tick stays near half a millisecond.
        self.division = _DIVISION * max(1, round(2 * paces.max()))
        self._metres = metres
        self._microseconds = np.rint(paces * 1e6).astype(int)
        self._ticks = np.rint(np.r_[0, np.cumsum(quarters[:-1])] * self.division)
        self._rates = self.division * 1e6 / self._microseconds
        self._seconds = np.r_[0, np.cumsum(np.diff(self._ticks) / self._rates[:-1])]

    @classmethod
    def steady(cls, tempo: float) -> Clock:
        """One tempo, and no time signature."""
        return cls(np.ones(1), np.array([60 / tempo]), {})

    @classmethod
    def following(cls, beats: Beats) -> Clock:
        """A tempo for each beat, after a lead-in that fills the time before the first."""
        beat = beats.metre.beat_length
        # From the first beat that is not before the file's start, and through at least two.
        first = max(beats.position[0], math.ceil(beats.to_quarters(-_EARLIEST) / beat) * beat)
        positions = np.arange(first, max(beats.position[-1], first + beat) + beat / 2, beat)
        times = beats.to_seconds(positions)
        times[times < _EARLIEST] = 0
        bars = beats.bars(first, positions[-1] + 2 * beats.metre.bar_length)
        own = np.searchsorted([bar.position for bar in bars], positions[:-1], side="right") - 1
        pace = np.clip((times[1] - times[0]) / beat, 1e-6, _SLOWEST)
        lead, opening = _lead_in(times[0], pace, first - bars[0].position, bars[0].metre)
        written = [opening if bar.position < first else bar.metre for bar in bars]
        sizes = np.array([metre.bar_length for metre in written])[own]
        # A pause that no tempo is slow enough for gets further bars.
        quarters = beat + sizes * np.ceil((np.diff(times) / _SLOWEST - beat) / sizes).clip(0)
        paces = (np.diff(times) / quarters).clip(1e-6)
        added = np.r_[0, np.cumsum(np.bincount(own, quarters - beat, len(bars)))]
        metres = {0.0: opening}
        for bar, before in zip(bars, added, strict=False):
            if bar.position >= first and bar.metre != next(reversed(metres.values())):
                metres[lead + bar.position - first + before] = bar.metre
        if lead:
            quarters, paces = np.r_[lead, quarters], np.r_[times[0] / lead, paces]
        return cls(quarters, paces, metres)

    def ticks(self, seconds: np.ndarray) -> np.ndarray:
        """The nearest tick to each time."""
        at = np.searchsorted(self._seconds, seconds, side="right") - 1
        return np.rint(self._ticks[at] + (seconds - self._seconds[at]) * self._rates[at]).astype(
            int
        )

    def events(self) -> list[Events]:
        """The changes of metre and tempo."""
        changes = np.flatnonzero(np.diff(self._microseconds, prepend=0))
        tempi = [self._microseconds[changes] >> shift & 0xFF for shift in (16, 8, 0)]
        signatures = [
            events(round(at * self.division), META, METRE, 4, *_signature(metre))
            for at, metre in self._metres.items()
        ]
        return [*signatures, events(self._ticks[changes], META, TEMPO, 3, *tempi)]


def _lead_in(seconds: float, pace: float, late: float, metre: Metre) -> tuple[float, Metre]:
    """The quarters before a first beat that is so `late` in its bar, and the first bar's metre.

    They make whole bars if there is time for that, and otherwise part of a short one.
    """
    size = metre.bar_length
    bars = max(round((seconds / pace - late) / size), int(seconds > 0 and not late))
    lead = late + size * max(bars, math.ceil((seconds / _SLOWEST - late) / size))
    if seconds >= lead * min(_FASTEST, pace):
        return lead, metre
    lead = max(round(8 * seconds / pace), int(seconds > 0)) / 8
    short = Fraction(lead + -late % size) / 4
    denominator = max(short.denominator, metre.denominator)
    return lead, Metre(int(short * denominator), denominator)


def _signature(metre: Metre) -> tuple[int, int, int, int]:
    if metre.numerator > 255:
        raise MirostError(f"MIDI cannot hold a bar of {metre}; give the beats more downbeats.")
    clicks = min(255, round(24 * metre.beat_length))
    return metre.numerator, metre.denominator.bit_length() - 1, clicks, 8
