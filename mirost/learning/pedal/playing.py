"""Passages as keys and pedal: a pianist's own, or written music with made-up pedalling."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mirost.learning.synthesis import improvise, scores
from mirost.learning.synthesis.scores import LEAD_IN, Part
from mirost.notes import Note, Notes

# How often each way of pedalling is drawn, and the seconds between its changes.
_STYLES = {"none": 0.2, "legato": 0.45, "rhythmic": 0.15, "wash": 0.2}
_PACES = {"legato": (0.35, 2.2), "rhythmic": (0.4, 1.8), "wash": (2.0, 8.0)}


class Passage(NamedTuple):
    """Notes that end at the key's release, and the (n, 2) times when the pedal goes down and up."""

    keys: Part
    pedal: np.ndarray


def performed(rng: np.random.Generator, keys: Notes, seconds: float) -> Passage:
    """An excerpt of a performance, at another pitch and pace."""
    assert keys.pedal is not None
    start, slowness = rng.choice(keys.onset) - rng.uniform(0, 6), rng.lognormal(-0.1, 0.3)
    shift, force = int(rng.integers(-7, 10)), rng.uniform(0.8, 1.3)
    near = (keys.onset - start) * slowness
    rows = np.column_stack([keys.onset, keys.offset, keys.midi, keys.velocity])
    part = [
        Note(
            (onset - start) * slowness,
            (offset - start) * slowness,
            int(midi) + shift,
            int(np.clip(velocity * force, 15, 127)),
        )
        for onset, offset, midi, velocity in rows[(near > -LEAD_IN) & (near < seconds)].tolist()
    ]
    return Passage(part, (keys.pedal - start) * slowness)


def written(rng: np.random.Generator, pieces: Sequence[list[Notes]], seconds: float) -> Passage:
    """An excerpt of a score or an improvisation, whose pedalling may change its style midway."""
    if pieces and rng.random() < 0.75:
        piece = pieces[int(rng.integers(len(pieces)))]
        parts = scores.excerpt(rng, piece, seconds, rng.lognormal(-0.3, 0.35))
        part = [note for part in parts for note in part]
    else:
        part = improvise.chords(rng, seconds, 24, 105) if rng.random() < 0.7 else []
    if not part or rng.random() < 0.25:
        lowest = int(rng.integers(36, 82))
        part += improvise.line(rng, seconds, lowest, lowest + 23, rng.uniform(0.06, 0.2))
    if rng.random() < 0.25:
        part = scores.double_octaves(rng, part)
    part = scores.humanise(rng, part, rng.uniform(0.003, 0.015))
    turn = rng.uniform(0, seconds) if rng.random() < 0.45 else seconds
    early = _pedalling(rng, [note for note in part if note.onset < turn], turn)
    late = _pedalling(rng, [note for note in part if note.onset >= turn], seconds + 1)
    return Passage(part, np.reshape(early + late, (-1, 2)))


def _pedalling(rng: np.random.Generator, part: Part, end: float) -> list[tuple[float, float]]:
    style = rng.choice(list(_STYLES), p=list(_STYLES.values()))
    if style == "none" or not part:
        return []
    pace, used = np.exp(rng.uniform(*np.log(_PACES[style]))), rng.uniform(0.75, 1.1)
    changes = [part[0].onset]
    while later := [note for note in part if note.onset > changes[-1] + 0.6 * pace]:
        soon = [note for note in later if note.onset < later[0].onset + 0.9 * pace]
        changes.append(min(soon, key=lambda note: note.midi).onset)  # with a new bass
    lift, breath = rng.uniform(-0.02, 0.06), rng.uniform(0.05, 0.22)
    spans = []
    for start, stop in pairwise([*changes, end]):
        if style == "rhythmic":
            down, up = start + rng.uniform(0, 0.08), start + (stop - start) * rng.uniform(0.4, 0.9)
        else:
            down, up = start + lift + breath * rng.uniform(0.7, 1.4), stop + lift
        if up - down > 0.1 and rng.random() < used:
            spans.append((down, up))
    return spans
