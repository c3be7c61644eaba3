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
    """A row of steps, each at one tempo. The last step goes on for ever.

    `quarters` has each step's length, and `paces` the seconds that a quarter note takes in it: so
    a bar of 4/4 at 120 has 4 and 0.5. `metres` has each time signature by the quarter at which it
    starts.
    """

    def __init__(self, quarters: np.ndarray, paces: np.ndarray, metres: dict[float, Metre]) -> None:
        # Slow tempos get more ticks to the beat, so that a tick stays near half a millisecond.
        self.division = _DIVISION * max(1, round(2 * paces.max()))
        self._metres = metres
        # The steps' starts follow from the rounded values, as they will in a player.
        self._microseconds = np.rint(paces * 1e6).astype(int)
        self._ticks_a_second = self.division * 1e6 / self._microseconds
        self._start_ticks = np.rint(_starts(quarters) * self.division)
        seconds = np.diff(self._start_ticks) / self._ticks_a_second[:-1]
        self._start_seconds = np.r_[0, np.cumsum(seconds)]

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
        in_force_at_start = max(0, int(np.searchsorted(beats.tempos[:, 0], 0, side="right")) - 1)
        times, tempos = beats.tempos[in_force_at_start:].T
        starts_on_a_32nd = abs(start - origin) <= 1e-3
        is_in_range = 60 / tempos.min() <= _SLOWEST and tempos.max() <= _MOST_A_MINUTE
        if not (starts_on_a_32nd and is_in_range):
            return None
        quarters = np.diff(np.r_[0, times[1:]]) * tempos[:-1] / 60
        return cls(np.r_[quarters, 1], 60 / tempos, _marked_metres(beats, origin))

    @classmethod
    def following(cls, beats: Beats) -> Clock:
        """A step for each beat, after a lead-in that fills the time before the first."""
        positions = _from_the_start(beats)
        times = beats.to_seconds(positions)
        times[times < _EARLIEST] = 0
        first, quarters, seconds = positions[0], np.diff(positions), np.diff(times)
        bars = beats.bars(first, positions[-1] + 2 * beats.metre_at(len(beats)).bar_length)
        lines = np.array([bar.position for bar in bars])
        bar_of_beat = np.searchsorted(lines, positions[:-1], side="right") - 1

        first_pace = np.clip(seconds[0] / quarters[0], 1e-6, _SLOWEST)
        lead, opening = _lead_in(times[0], first_pace, first - lines[0], bars[0].metre)
        metres = [opening if bar.position < first else bar.metre for bar in bars]

        bar_lengths = np.array([metre.bar_length for metre in metres])
        padding = _padding(seconds, quarters, bar_lengths[bar_of_beat])
        quarters = quarters + padding
        padding_before_bar = _starts(np.bincount(bar_of_beat, padding, len(bars)))
        lines_in_file = lead + lines - first + padding_before_bar
        later = [(lines_in_file[n], bar.metre) for n, bar in enumerate(bars) if lines[n] >= first]

        paces = (seconds / quarters).clip(1e-6)
        if lead:
            quarters, paces = np.r_[lead, quarters], np.r_[times[0] / lead, paces]
        return cls(quarters, paces, _changes(opening, later))

    def ticks(self, seconds: np.ndarray) -> np.ndarray:
        """The nearest tick to each time."""
        step = np.searchsorted(self._start_seconds, seconds, side="right") - 1
        into_step = (seconds - self._start_seconds[step]) * self._ticks_a_second[step]
        return np.rint(self._start_ticks[step] + into_step).astype(int)

    def events(self) -> list[Events]:
        """The changes of metre and tempo."""
        changes = np.flatnonzero(np.diff(self._microseconds, prepend=0))
        three_bytes = [self._microseconds[changes] >> shift & 0xFF for shift in (16, 8, 0)]
        signatures = [
            events(round(at * self.division), META, METRE, 4, *_signature(metre))
            for at, metre in self._metres.items()
        ]
        return [*signatures, events(self._start_ticks[changes], META, TEMPO, 3, *three_bytes)]


def _starts(lengths: np.ndarray) -> np.ndarray:
    """Where each of some lengths starts, if they are laid end to end."""
    return np.r_[0, np.cumsum(lengths[:-1])]


def _padding(seconds: np.ndarray, quarters: np.ndarray, bar_lengths: np.ndarray) -> np.ndarray:
    """The quarters to add to each beat that no tempo is slow enough for. They make whole bars."""
    lacking = (seconds / _SLOWEST - quarters).clip(0)
    return bar_lengths * np.ceil(lacking / bar_lengths)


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
    if len(kept := known[known >= start]) > 1:
        return kept
    # Count on from the last beat, to the first two that lie within the file.
    beat = beats.metre_at(len(beats)).beat_length
    skipped = max(0, math.ceil((start - known[-1]) / beat))
    return known[-1] + beat * (skipped + np.arange(2))


def _lead_in(seconds: float, pace: float, late: float, metre: Metre) -> tuple[float, Metre]:
    """The quarters that fill the `seconds` before the first beat, and the first bar's metre.

    That beat lies `late` quarters into its bar: 3 for a pickup of one beat in 4/4. The lead-in
    completes the bar, after as many empty bars as fit. If that would be too fast, the bar is cut.
    """
    size = metre.bar_length
    bars_at_the_pace = round((seconds / pace - late) / size)
    bars_at_the_slowest = math.ceil((seconds / _SLOWEST - late) / size)
    fewest_bars = int(seconds > 0 and not late)  # time before a downbeat needs a bar to lie in
    lead = late + size * max(bars_at_the_pace, bars_at_the_slowest, fewest_bars)
    if seconds >= lead * min(_FASTEST, pace):
        return lead, metre
    thirty_seconds = max(round(8 * seconds / pace), int(seconds > 0))
    lead, rest_of_bar = thirty_seconds / 8, -late % size
    return lead, Metre.lasting(lead + rest_of_bar, metre.denominator)


def _signature(metre: Metre) -> tuple[int, int, int, int]:
    if metre.numerator > 255:
        raise MirostError(f"MIDI cannot hold a bar of {metre}; give the beats more downbeats.")
    clicks = min(255, round(24 * metre.beat_length))
    return metre.numerator, metre.denominator.bit_length() - 1, clicks, 8
