"""The tempo map: seconds to ticks, so that bar lines fall on downbeats and no note moves."""

from __future__ import annotations

import math

import numpy as np

from mirost.errors import MirostError
from mirost.notes.beats import Beats, Metre
from mirost.writers.midi.events import META, METRE, TEMPO, Events, events

MAX_SECONDS = 100_000_000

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
    def marked(cls, beats: Beats) -> Clock | None:
        """The very tempos and bars of a file, if the beats have them and MIDI can hold them."""
        if beats.tempos is None:
            return None
        start = float(beats.to_quarters(0))
        origin = round(start * 8) / 8
        in_force = max(0, int(np.searchsorted(beats.tempos[:, 0], 0, side="right")) - 1)
        times, tempos = beats.tempos[in_force:].T
        if abs(start - origin) > 1e-3 or 60 / tempos.min() > _SLOWEST or tempos.max() > 6e7:
            return None
        bars = beats.bars(origin, beats.position[-1] + 1e-3)
        line, metre = bars[0]
        if line < origin:
            metre = Metre.lasting(line + metre.bar_length - origin, metre.denominator)
            bars = beats.bars(
                origin, max(beats.position[-1], line + bars[0].metre.bar_length) + 1e-3
            )
        metres = {0.0: metre}
        for bar in bars[1:]:
            if bar.metre != next(reversed(metres.values())):
                metres[bar.position - origin] = bar.metre
        quarters = np.diff(np.r_[0, times[1:]]) * tempos[:-1] / 60
        return cls(np.r_[quarters, 1], 60 / tempos, metres)

    @classmethod
    def following(cls, beats: Beats) -> Clock:
        """A tempo for each beat, after a lead-in that fills the time before the first."""
        positions = _from_the_start(beats)
        first, beat = positions[0], np.diff(positions)
        times = beats.to_seconds(positions)
        times[times < _EARLIEST] = 0
        bars = beats.bars(first, positions[-1] + 2 * beats.metre_at(len(beats)).bar_length)
        own = np.searchsorted([bar.position for bar in bars], positions[:-1], side="right") - 1
        pace = np.clip((times[1] - times[0]) / beat[0], 1e-6, _SLOWEST)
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


def _from_the_start(beats: Beats) -> np.ndarray:
    """The positions of the beats that are not before the file's start; at least two."""
    start, known = float(beats.to_quarters(-_EARLIEST)), beats.position
    kept, beat = known[known >= start], beats.metre_at(len(beats)).beat_length
    if len(kept) > 1:
        return kept
    return known[-1] + beat * (max(0, math.ceil((start - known[-1]) / beat)) + np.arange(2))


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
    return lead, Metre.lasting(lead + -late % size, metre.denominator)


def _signature(metre: Metre) -> tuple[int, int, int, int]:
    if metre.numerator > 255:
        raise MirostError(f"MIDI cannot hold a bar of {metre}; give the beats more downbeats.")
    clicks = min(255, round(24 * metre.beat_length))
    return metre.numerator, metre.denominator.bit_length() - 1, clicks, 8
