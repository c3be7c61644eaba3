"""Where a copyist would end each chord of a voice."""

from __future__ import annotations

import bisect
from typing import Any

import numpy as np

from mirost.notes.beats import Beats
from mirost.notes.ticks import QUARTER, ticks

_UNTIED = np.array([1, 2, 3, 4, 6, 8, 12, 16, 18, 24, 32, 36, 48, 72, 96, 144])  # ticks


class Ruler:
    """The beats and bar lines of a piece, in ticks."""

    def __init__(self, beats: Beats) -> None:
        beat, self.bar = ticks(beats.metre.beat_length), ticks(beats.metre.bar_length)
        self.compound = beats.metre.compound
        self.pulse = beat if self.compound else min(beat, QUARTER)
        self.lines = [ticks(at) for at in beats.position[beats.number == 1]] or [0]

    def hits(self, start: np.ndarray) -> np.ndarray:
        """A drum has no length: it is written up to the next hit, or to the end of its beat."""
        places = np.unique(start)
        following = np.r_[places[1:], places[-1:] + self.pulse][np.searchsorted(places, start)]
        length = np.minimum(following, _up(start + 1, self.pulse)) - start
        return start + _UNTIED[np.searchsorted(_UNTIED, length, side="right") - 1]

    def ends(self, start: np.ndarray, end: np.ndarray, places: list[int]) -> np.ndarray:
        """One end for all the notes of each chord. `places` are the onsets of the whole staff."""
        starts, chord = np.unique(start, return_inverse=True)
        heard = np.zeros(len(starts), int)
        np.maximum.at(heard, chord, end - start)
        found = []
        for index, (at, length) in enumerate(zip(starts.tolist(), heard.tolist(), strict=True)):
            limit = int(starts[index + 1]) if index + 1 < len(starts) else at + length + self.bar
            # The other voice takes over at its first note after this one has all but ended.
            after = bisect.bisect_right(places, at + length - min(0.2 * length, QUARTER / 4))
            following = min([limit, *places[after : after + 1]])
            found.append(self._end(at, min(at + length, following), following))
        return np.array(found, int)[chord]

    def _end(self, start: int, heard: int, following: int) -> int:
        """Close the rest before the `following` note if it is short, and spare a needless tie."""
        next_pulse = _up(start + 1, self.pulse)
        if following <= next_pulse:
            return following
        on_pulse = start % self.pulse == 0
        dotted = on_pulse and not self.compound and 2 * (following - start) == 3 * self.pulse
        if heard - start >= (0.5 if dotted else 0.7) * (following - start):
            end = following
        else:
            end = min(following, max(next_pulse, _up(heard - self.pulse // 3, self.pulse)))
        line = self._line_before(end)
        barely_over = heard - line < (0.6 if heard < end else 0.5) * self.pulse
        if start < line and barely_over:
            return line
        # What hangs over a pulse by less than an eighth would need a tie, for a sliver.
        over = end % self.pulse
        if over and (self.compound or 2 * over != self.pulse) and heard < end:
            return end - over
        return end

    def _line_before(self, tick: int) -> int:
        line = self.lines[max(0, bisect.bisect_left(self.lines, tick) - 1)]
        within = self.lines[0] < tick <= self.lines[-1]
        return line if within else line + (tick - 1 - line) // self.bar * self.bar


def _up(tick: Any, step: int) -> Any:
    return -(-tick // step) * step
