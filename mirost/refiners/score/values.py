"""Where a copyist would end each chord of a voice."""

from __future__ import annotations

import bisect
from typing import Any

import numpy as np

from mirost.notes.beats import Beats
from mirost.notes.ticks import FINEST, QUARTER, ticks
from mirost.refiners.score.metres import Stretches

_UNTIED = FINEST * np.array([1, 2, 3, 4, 6, 8, 12, 16, 18, 24, 32, 36, 48, 72, 96, 144])  # ticks


class Ruler:
    """The beats and bar lines of a piece, in ticks."""

    def __init__(self, beats: Beats) -> None:
        self.bar = ticks(beats.metre_at(len(beats)).bar_length)
        self.stretches = Stretches(beats)
        self.compound = np.array([metre.compound for metre in self.stretches.metres])
        self.pulse = np.where(
            self.compound, self.stretches.beat, self.stretches.beat.clip(max=QUARTER)
        )
        self.lines = [ticks(at) for at in beats.position[beats.number == 1]] or [0]

    def hits(self, start: np.ndarray) -> np.ndarray:
        """A drum has no length: it is written up to the next hit, or to the end of its beat."""
        places = np.unique(start)
        following = np.r_[places[1:], np.iinfo(int).max][np.searchsorted(places, start)]
        stretch = self.stretches.at(start)
        origin = self.stretches.origin[stretch]
        next_pulse = origin + _up(start - origin + 1, self.pulse[stretch])
        length = np.minimum(following, next_pulse) - start
        untied = _UNTIED[np.searchsorted(_UNTIED, length, side="right") - 1]
        in_odd_tuplet = (start % FINEST != 0) | (length % FINEST != 0)
        return start + np.where(in_odd_tuplet, length, untied)

    def ends(self, start: np.ndarray, end: np.ndarray, places: list[int]) -> np.ndarray:
        """One end for all the notes of each chord. `places` are the onsets of the whole staff."""
        starts, chord = np.unique(start, return_inverse=True)
        heard = np.zeros(len(starts), int)
        np.maximum.at(heard, chord, end - start)
        found, stretch = [], self.stretches.at(starts).tolist()
        for index, (at, length) in enumerate(zip(starts.tolist(), heard.tolist(), strict=True)):
            limit = int(starts[index + 1]) if index + 1 < len(starts) else at + length + self.bar
            # The other voice takes over at its first note after this one has all but ended.
            after = bisect.bisect_right(places, at + length - min(0.2 * length, QUARTER / 4))
            following = min([limit, *places[after : after + 1]])
            found.append(self._end(at, min(at + length, following), following, stretch[index]))
        return np.array(found, int)[chord]

    def _end(self, start: int, heard: int, following: int, stretch: int) -> int:
        """Close the rest before the `following` note if it is short, and spare a needless tie."""
        origin, pulse = int(self.stretches.origin[stretch]), int(self.pulse[stretch])
        compound = self.compound[stretch]
        next_pulse = origin + _up(start - origin + 1, pulse)
        if following <= next_pulse:
            return following
        on_pulse = (start - origin) % pulse == 0
        dotted = on_pulse and not compound and 2 * (following - start) == 3 * pulse
        if heard - start >= (0.5 if dotted else 0.7) * (following - start):
            end = following
        else:
            end = min(following, max(next_pulse, origin + _up(heard - origin - pulse // 3, pulse)))
        line = self._line_before(end)
        barely_over = heard - line < (0.6 if heard < end else 0.5) * pulse
        if start < line and barely_over:
            return line
        # What hangs over a pulse by less than an eighth would need a tie, for a sliver.
        over = (end - origin) % pulse
        same_beat = self.stretches.at(np.array(end)) == stretch
        if over and same_beat and (compound or 2 * over != pulse) and heard < end:
            return end - over
        return end

    def _line_before(self, tick: int) -> int:
        line = self.lines[max(0, bisect.bisect_left(self.lines, tick) - 1)]
        within = self.lines[0] < tick <= self.lines[-1]
        return line if within else line + (tick - 1 - line) // self.bar * self.bar


def _up(tick: Any, step: Any) -> Any:
    return -(-tick // step) * step
