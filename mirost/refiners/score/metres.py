"""The stretches of a piece that have one kind of beat."""

from __future__ import annotations

import numpy as np

from mirost.notes.beats import Beats
from mirost.notes.ticks import ticks


class Stretches:
    """Each one's first metre, the tick of its `origin`, and the `beat`'s length in ticks.

    After a bar of 7/8 the quarter notes lie between the old ones, so beats count from the origin.
    """

    def __init__(self, beats: Beats) -> None:
        self.metres, origins, position = [beats.metre_at(0)], [0], beats.position
        for index, metre in beats.changes.items():
            if metre.beat_length != self.metres[-1].beat_length:
                self.metres.append(metre)
                origins.append(ticks(position[index]))
        self.origin = np.array(origins)
        self.beat = np.array([ticks(metre.beat_length) for metre in self.metres])

    def at(self, tick: np.ndarray) -> np.ndarray:
        """The stretch that each tick lies in. The first reaches back without end."""
        return np.searchsorted(self.origin[1:], tick, side="right")

    def beat_start(self, tick: np.ndarray) -> np.ndarray:
        """The first tick of the beat that holds each tick."""
        own = self.at(tick)
        return self.origin[own] + (tick - self.origin[own]) // self.beat[own] * self.beat[own]
