"""The pitch that a singer makes of a melody: late, wide of the mark, and never still."""

from __future__ import annotations

import numpy as np

from mirost.learning.synthesis.sampler import wander
from mirost.notes import Note


def any_looseness(rng: np.random.Generator, usual: tuple[float, float]) -> float:
    """A singer's looseness. One voice in seven is tuned by machine, and has next to none."""
    return rng.uniform(*usual) if rng.random() < 6 / 7 else rng.uniform(0.005, 0.15)


def pitch_curve(
    rng: np.random.Generator, notes: list[Note], time: np.ndarray, looseness: float
) -> np.ndarray:
    """MIDI numbers at `time`. A `looseness` of 1 is a free pop singer, and .25 a wind player."""
    flat = rng.uniform(-0.25, 0.1) * (rng.random() < 0.25) * min(1, looseness)
    curve = notes[0].midi + flat + looseness * rng.uniform(0.06, 0.22) * wander(rng, time, 6)
    curve += looseness * rng.uniform(0.02, 0.1) * wander(rng, time, 35)
    widest = rng.choice([0, 0.3, 0.7, 1.4], p=[0.25, 0.3, 0.3, 0.15]) * min(1, 2 * looseness)
    cycles = rng.uniform(4.3, 7) * time + 0.1 * wander(rng, time, 2)
    vibrato = widest * rng.uniform(0.6, 1) * np.sin(2 * np.pi * cycles)
    vibrato *= 1 + 0.15 * wander(rng, time, 3)
    delay, scooping = rng.uniform(-0.1, 0.3), rng.uniform(0.1, 0.8)
    pitch, last_offset = float(notes[0].midi), -np.inf
    for note, following in zip(notes, [*notes[1:], None], strict=True):
        length, age = note.offset - note.onset, time - note.onset
        rested = note.onset - last_offset > 0.12
        error = np.clip(rng.normal(0, 0.2 if length < 0.2 else 0.13) * looseness, -0.35, 0.35)
        step, pitch = note.midi + error - pitch, note.midi + error
        if rested:
            curve += step * (time > (note.onset + max(last_offset, note.onset - 1)) / 2)
        else:
            glide = min(looseness * rng.uniform(0.012, 0.05), length / 5)
            curve += step * (0.5 + 0.5 * np.tanh(age / glide))
            overshoot = np.clip(step, -4, 4) * looseness * rng.normal(0.06, 0.08)
            curve += overshoot * _bump(age / glide - 3, 1.5)
        if rng.random() < scooping + 0.3 * rested:
            depth = looseness * min(rng.exponential(2.0 if rested else 1.0), 6)
            speed = min(rng.uniform(0.025, 0.11), length / 3.5)
            shape = np.where(age > 0, _bump(age, speed), _bump(age, 0.08 if rested else 0.03))
            curve += rng.choice([-1, -1, -1, -1, 0.5]) * depth * shape
        left = note.offset - time
        ends = following is None or following.onset - note.offset > 0.12
        if rng.random() < (0.6 if ends else 0.25):
            speed = min(rng.uniform(0.02, 0.1), length / 5)
            shape = np.where(left > 0, np.exp(-left.clip(0) / speed), _bump(left, 0.03 + ends / 20))
            curve += looseness * rng.normal(-1.2, 1.5) * (1 if ends else 0.5) * shape
        held = np.clip((age - delay) / 0.2, 0, 1) * np.clip(age / 0.05, 0, 1)
        curve += vibrato * held * np.clip(left / 0.04 + 1, 0, 1)
        last_offset = note.offset
    return curve


def _bump(distance: np.ndarray, width: float) -> np.ndarray:
    return np.exp(-np.minimum((distance / width) ** 2, 30))
