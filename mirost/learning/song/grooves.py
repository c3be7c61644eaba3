"""What a drummer plays on a pulse of sixteenth notes."""

from __future__ import annotations

import functools
from pathlib import Path

import mido
import numpy as np

from mirost.learning.synthesis.scores import Part
from mirost.notes import Note


def groove(rng: np.random.Generator, takes: list[Path], pulse: np.ndarray) -> Part:
    """A passage of some drummer's take, or else a plain beat."""
    hits = _take(takes[rng.integers(len(takes))]) if takes and rng.random() < 0.55 else _beat(rng)
    bars = max(1, round(hits[-1, 0] / 16))
    steps = (hits[:, 0] + 0.5 - 16 * rng.integers(bars)) % (16 * bars) - 0.5
    return [
        Note(onset, onset + 0.1, int(key), int(velocity))
        for lap in range(0, len(pulse), 16 * bars)
        for step, (_, key, velocity) in zip(steps + lap, hits, strict=True)
        if 0 <= step < len(pulse) - 1
        for onset in [float(np.interp(step, np.arange(len(pulse)), pulse))]
    ]


@functools.cache
def _take(path: Path) -> np.ndarray:
    """Rows of sixteenth note, key and velocity."""
    file, hits = mido.MidiFile(path), []
    for track in file.tracks:
        ticks = np.cumsum([message.time for message in track])
        for tick, message in zip(ticks, track, strict=True):
            if message.type == "note_on" and message.velocity:
                hits.append((4 * tick / file.ticks_per_beat, message.note, message.velocity))
    return np.array(sorted(hits) or [(0, 36, 100)])


def _beat(rng: np.random.Generator) -> np.ndarray:
    """Eight bars of rock or pop, with a fill at the end of every fourth."""
    timekeeper = rng.choice([42, 42, 42, 42, 46, 46, 51, 0])
    every, swing = int(rng.choice([1, 2, 2, 2, 4])), 0.6 * (rng.random() < 0.15)
    backbeat = rng.choice([38, 38, 38, 38, 38, 38, 37, 39])
    kicks = rng.random(16) < [1, 0, 0.2, 0.15, 0.2, 0, 0.4, 0.1, 0.8, 0, 0.5, 0.1, 0.2, 0, 0.2, 0.1]
    shaker, ghosts = rng.choice([54, 70, 62, 0, 0, 0, 0, 0]), rng.choice([0, 0, 0.15])
    hits = [(0.0, 49, 110.0)]
    for step in range(128):
        struck = [(36, 105)] * bool(kicks[step % 16]) + [(shaker, 80)] * (step % every == 0)
        if step % 64 >= 58:
            struck += [(rng.choice([38, 38, 48, 45, 43]), 100)] * (rng.random() < 0.75)
        else:
            key = 46 if timekeeper == 42 and rng.random() < 0.05 else timekeeper
            struck += [(key, 100 if step % 4 == 0 else 78)] * (step % every == 0)
            struck += (
                [(backbeat, 112)] if step % 8 == 4 else [(38, 45)] * bool(rng.random() < ghosts)
            )
        place = step + swing * (step % 4 == 2)
        hits += [(place + rng.normal(0, 0.05), k, min(127, rng.normal(v, 7))) for k, v in struck]
    return np.array(sorted(hits))
