"""Chords on a pulse, as a band's guitars and keyboards play them."""

from __future__ import annotations

import numpy as np

from mirost.learning.synthesis.scores import Part
from mirost.notes import Note

_TRIADS = ((0, 4, 7), (5, 9, 0), (7, 11, 2), (9, 0, 4), (2, 5, 9), (4, 7, 11), (10, 2, 5))
_ODDS = np.array([5, 4, 4, 3, 1.5, 1, 0.7]) / 19.2
_SCALE = [0, 2, 4, 5, 7, 9, 11]


class Progression:
    """Triads of one key, which change every bar or half bar of a `pulse` of sixteenth notes."""

    def __init__(self, rng: np.random.Generator, pulse: np.ndarray) -> None:
        self.rng, self.pulse, self.key = rng, pulse, int(rng.integers(12))
        self.changes = pulse[:: rng.choice([8, 16, 16, 32])]
        chosen = rng.choice(len(_TRIADS), len(self.changes) + 1, p=_ODDS)
        self.chords = (np.array(_TRIADS)[chosen] + self.key) % 12

    def chord(self, time: float) -> np.ndarray:
        return self.chords[np.searchsorted(self.changes, time, "right")]

    def for_tune(self, time: float) -> np.ndarray:
        fit = np.full(12, 0.02)
        fit[(np.array(_SCALE) + self.key) % 12] = 0.45
        fit[self.chord(time)] = 1
        return fit

    def for_bass(self, time: float) -> np.ndarray:
        fit = 0.6 * self.for_tune(time)
        fit[self.chord(time)[0]] = 1
        return fit

    def played(self, style: str, seconds: float) -> Part:
        """One player's part, in the style strum, power, block, pick or pad."""
        rng, notes = self.rng, []
        chances = [1, 0.05, 0.6, 0.15, 0.8, 0.05, 0.7, 0.15] if style != "pad" else [0] * 8
        struck = np.resize(rng.random(16) < np.tile(chances, 2) * rng.uniform(0.3, 1.6), 512)
        times = np.union1d(self.pulse[struck[: len(self.pulse)]], self.changes)
        lowest = rng.integers(39, 46) if style in ("strum", "power") else rng.integers(38, 62)
        ring, sweep = min(1, rng.uniform(0.5, 1.5)), rng.uniform(0.002, 0.012) * (style == "strum")
        for number, (onset, end) in enumerate(zip(times[times < seconds], times[1:], strict=False)):
            chord = self.chord(onset)
            root = int(lowest + (chord[0] - lowest) % 12)
            keys = [root, *(key for key in range(root + 5, root + 25) if key % 12 in chord)]
            if style == "power":
                keys = [root, root + 7, root + 12]
            elif style == "pick":
                keys, end = [keys[rng.integers(len(keys))]], end + 0.5
            elif style != "strum":
                keys = keys[:4]
            for place, key in enumerate(keys[:: -1 if number % 3 == 2 else 1]):
                notes.append(Note(onset + place * sweep, onset + ring * (end - onset), key))
        return notes
