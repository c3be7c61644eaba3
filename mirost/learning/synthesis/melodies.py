"""Tunes and bass lines as songs have them: on a pulse, in phrases, and close to the harmony."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from mirost.learning.synthesis.scores import LEAD_IN, Part
from mirost.notes import Note

Harmony = Callable[[float], np.ndarray]  # how well each pitch class fits at a time

_MAJOR = np.array([1, 0.02, 0.8, 0.04, 1, 0.5, 0.02, 1, 0.02, 0.8, 0.04, 0.4])
_LEAPS = np.array([1, 0.9, 1.2, 0.5, 0.35, 0.25, 0.02, 0.12, 0.03, 0.03, 0.02, 0.01, 0.04, 0])


def any_key(rng: np.random.Generator) -> Harmony:
    scale = np.roll(_MAJOR, rng.integers(12))
    return lambda time: scale


def any_pulse(rng: np.random.Generator, seconds: float) -> np.ndarray:
    """The times of sixteenth notes at some steady tempo."""
    return np.arange(-LEAD_IN - rng.random(), seconds + 4, 15 / rng.uniform(65, 150))


def tune(
    rng: np.random.Generator, pulse: np.ndarray, harmony: Harmony, centre: float, seconds: float
) -> Part:
    """Phrases with breaths between them, whose last notes are long."""
    pace = rng.choice([0.17, 0.24, 0.33, 0.6], p=[0.22, 0.36, 0.27, 0.15]) / np.diff(pulse).mean()
    keys = np.arange(round(centre) - 10, round(centre) + 11)
    leaps = _LEAPS * np.r_[rng.uniform(0.2, 1.8), np.ones(len(_LEAPS) - 1)]
    notes: Part = []
    place, midi, left = int(rng.integers(12)), round(centre), rng.integers(2, 14)
    while place < len(pulse) - 1 and pulse[place] < seconds:
        left -= 1
        steps = max(1, round(pace * rng.lognormal(0, 0.45) * (1 if left else rng.uniform(1, 4))))
        onset, offset = pulse[place], pulse[min(place + steps, len(pulse) - 1)]
        odds = leaps[np.minimum(np.abs(keys - midi), 13)] * np.exp(-(((keys - centre) / 6) ** 2))
        odds *= harmony((onset + offset) / 2)[keys % 12] + 1e-4
        midi = int(rng.choice(keys, p=odds / odds.sum()))
        onset += rng.normal(0, 0.025)
        if notes and notes[-1].offset > onset - 0.1:
            notes[-1] = notes[-1]._replace(offset=onset)
        if rng.random() < 0.1:
            offset -= 0.4 * (offset - onset)
        notes.append(Note(onset, offset, midi, int(np.clip(rng.normal(90, 13), 40, 127))))
        place += steps
        if not left:
            place, left = place + int(2 + rng.exponential(6)), rng.integers(3, 16)
    return [note for note in notes if note.offset - note.onset > 0.075]


def bass_line(
    rng: np.random.Generator, pulse: np.ndarray, harmony: Harmony, seconds: float
) -> Part:
    """One bar's rhythm repeated, mostly on the strongest pitch class."""
    style = rng.choice(5, p=[0.17, 0.23, 0.1, 0.25, 0.25])
    chances = [
        np.tile([1, 0, 0.95, 0], 4),
        np.tile([0.95, 0, 0.1, 0.05], 4),
        np.tile([0.8, 0.15, 0.5, 0.35], 4),
        np.array([1, 0, 0, 0.2, 0.1, 0, 0.6, 0, 0.7, 0, 0.2, 0, 0.2, 0, 0.4, 0.1]),
        np.array([1, 0, 0, 0, 0, 0, 0.2, 0, 0.3, 0, 0, 0, 0, 0, 0.2, 0]),
    ][style]
    struck = np.resize(rng.random(16) < chances, len(pulse)) ^ (rng.random(len(pulse)) < 0.015)
    lowest, roaming = int(rng.triangular(25, 28, 38)), rng.uniform(0, 0.7)
    ring = 1.0 if rng.random() < 0.55 else rng.uniform(0.5, 0.95)
    notes, times = [], pulse[struck]
    for onset, offset in zip(times[times < seconds], times[1:], strict=False):
        fit = harmony(onset + 0.1) ** 2 + 1e-6
        wanders = rng.random() < roaming
        pitch_class = rng.choice(12, p=fit / fit.sum()) if wanders else fit.argmax()
        midi = lowest + int(pitch_class - lowest) % 12 + 12 * (wanders and rng.random() < 0.2)
        length = (offset - onset) * (ring if rng.random() < 0.85 else 0.5)
        notes.append(Note(onset, onset + length, midi, int(np.clip(rng.normal(95, 10), 40, 127))))
    return notes
