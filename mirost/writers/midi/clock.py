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
_MOST_A_MINUTE = 6e7  # quarter notes, of a microsecond each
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
        origin = round(start * 8) / 8  # the file must start on a 32nd
        in_force = max(0, int(np.searchsorted(beats.tempos[:, 0], 0, side="right")) - 1)
        times, tempos = beats.tempos[in_force:].T
        is_out_of_range = 60 / tempos.min() > _SLOWEST or tempos.max() > _MOST_A_MINUTE
        if abs(start - origin) > 1e-3 or is_out_of_range:
            return None
        quarters = np.diff(np.r_[0, times[1:]]) * tempos[:-1] / 60
        return cls(np.r_[quarters, 1], 60 / tempos, _marked_metres(beats, origin))

    @classmethod
    def following(cls, beats: Beats) -> Clock:
        """A tempo for each beat, after a lead-in that fills the time before the first."""
        positions = _from_the_start(beats)
        times = beats.to_seconds(positions)
        times[times < _EARLIEST] = 0
        first, lengths, seconds = positions[0], np.diff(positions), np.diff(times)
        bars = beats.bars(first, positions[-1] + 2 * beats.metre_at(len(beats)).bar_length)
        lines = np.array([bar.position for bar in bars])
        bar_of_beat = np.searchsorted(lines, positions[:-1], side="right") - 1

        first_pace = np.clip(seconds[0] / lengths[0], 1e-6, _SLOWEST)
        lead, opening = _lead_in(times[0], first_pace, first - lines[0], bars[0].metre)
        written = [opening if bar.position < first else bar.metre for bar in bars]

        # A pause that no tempo is slow enough for gets further bars.
        bar_lengths = np.array([metre.bar_length for metre in written])[bar_of_beat]
        lacking = (seconds / _SLOWEST - lengths).clip(0)
        padding = bar_lengths * np.ceil(lacking / bar_lengths)
        padding_before = np.r_[0, np.cumsum(np.bincount(bar_of_beat, padding, len(bars)))[:-1]]
        starts = lead + lines - first + padding_before
        later = [(starts[n], bar.metre) for n, bar in enumerate(bars) if bar.position >= first]

        quarters = lengths + padding
        paces = (seconds / quarters).clip(1e-6)
        if lead:
            quarters, paces = np.r_[lead, quarters], np.r_[times[0] / lead, paces]
        return cls(quarters, paces, _changes(opening, later))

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


def _marked_metres(beats: Beats, origin: float) -> dict[float, Metre]:
    """The metres of a file that starts at `origin`. If that is within a bar, the bar is short."""
    line, opening = beats.bars(origin, origin)[0]
    end = beats.position[-1]
    if line < origin:
        next_line = line + opening.bar_length
        opening, end = Metre.lasting(next_line - origin, opening.denominator), max(end, next_line)
    later = beats.bars(origin, end + 1e-3)[1:]
    return _changes(opening, [(bar.position - origin, bar.metre) for bar in later])


def _changes(opening: Metre, later: list[tuple[float, Metre]]) -> dict[float, Metre]:
    """Each metre that differs from the one before, by the quarter at which it starts."""
    metres, last = {0.0: opening}, opening
    for start, metre in later:
        if metre != last:
            metres[start] = last = metre
    return metres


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
    at_the_pace = round((seconds / pace - late) / size)
    at_the_slowest = math.ceil((seconds / _SLOWEST - late) / size)
    at_least = int(seconds > 0 and not late)  # time before a downbeat needs a bar to lie in
    lead = late + size * max(at_the_pace, at_the_slowest, at_least)
    if seconds >= lead * min(_FASTEST, pace):
        return lead, metre
    lead = max(round(8 * seconds / pace), int(seconds > 0)) / 8
    return lead, Metre.lasting(lead + -late % size, metre.denominator)


def _signature(metre: Metre) -> tuple[int, int, int, int]:
    if metre.numerator > 255:
        raise MirostError(f"MIDI cannot hold a bar of {metre}; give the beats more downbeats.")
    clicks = min(255, round(24 * metre.beat_length))
    return metre.numerator, metre.denominator.bit_length() - 1, clicks, 8
