"""What a drummer plays on a pulse of sixteenth notes."""

from __future__ import annotations

import functools
from pathlib import Path

import mido
import numpy as np

from mirost.learning.synthesis.scores import Part
from mirost.notes import Note

_CRASH, _RIDES, _TOMS, _HI_HATS = 49, (51, 53, 59), (41, 43, 45, 48), (22, 26, 42, 44, 46)
# The chance of each General MIDI key to mark the pulse; 0 is none.
_TIMEKEEPERS = {42: 0.42, 46: 0.2, 51: 0.17, _CRASH: 0.05, 41: 0.1, 0: 0.06}


def groove(rng: np.random.Generator, takes: list[Path], pulse: np.ndarray) -> Part:
    """A passage of some drummer's take, or else a plain beat, at times with a percussionist."""
    hits = _take(takes[rng.integers(len(takes))]) if takes and rng.random() < 0.4 else _beat(rng)
    kit = _passage(rng, hits, pulse)
    percussion = _percussion(rng, pulse) if rng.random() < 0.35 else []
    # Unless many beats lack metal, the network hears a hi-hat in every kick and snare. And a
    # hi-hat that is hidden under a tambourine's every stroke teaches it to hear one there too.
    keeps_time = len(percussion) > len(pulse) / 3
    if rng.random() < (0.95 if keeps_time else 0.15):
        kit = [note for note in kit if note.midi not in (*_HI_HATS, *_RIDES)]
    return kit + percussion


def _passage(rng: np.random.Generator, hits: np.ndarray, pulse: np.ndarray) -> Part:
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
    """Eight bars of rock or pop, with a fill at the end of every second or fourth."""
    timekeeper = rng.choice(list(_TIMEKEEPERS), p=list(_TIMEKEEPERS.values()))
    every = int(rng.choice([2, 4, 4] if timekeeper == _CRASH else [1, 2, 2, 2, 4]))
    swing, ghosts = 0.6 * (rng.random() < 0.15), rng.choice([0, 0, 0.15])
    backbeat = rng.choice([38, 38, 38, 38, 38, 38, 37, 39])
    kicks = rng.random(16) < [1, 0, 0.2, 0.15, 0.2, 0, 0.4, 0.1, 0.8, 0, 0.5, 0.1, 0.2, 0, 0.2, 0.1]
    toms = rng.choice(_TOMS, 16) * (rng.random(16) < rng.choice([0, 0, 0, 0, 0.2]))
    phrase, fill, crashes = rng.choice([32, 64]), rng.integers(3, 11), rng.choice([0, 0.1, 0.4])
    hits = []
    for step in range(128):
        struck = [(36, 105)] * bool(kicks[step % 16])
        if (left := phrase - step % phrase) <= fill:
            falling = _TOMS[min(len(_TOMS) - 1, (left - 1) * len(_TOMS) // fill)]
            struck += [(rng.choice([38, falling, falling]), 100)] * (rng.random() < 0.75)
        else:
            key = 46 if timekeeper == 42 and rng.random() < 0.05 else timekeeper
            if step % phrase == 0 or (step % 8 == 0 and rng.random() < crashes):
                struck.append((rng.choice([_CRASH, 57]), 110))
            elif step % every == 0:
                struck.append((key, 100 if step % 4 == 0 else 78))
            if step % 8 == 4:
                struck.append((backbeat, 112))
            elif toms[step % 16] and timekeeper not in _TOMS:
                struck.append((toms[step % 16], 95))
            elif rng.random() < ghosts:
                struck.append((38, 45))
        place = step + swing * (step % 4 == 2)
        hits += [(place + rng.normal(0, 0.05), k, min(127, rng.normal(v, 7))) for k, v in struck]
    if rng.random() < 0.2:  # flams: the other stick lands a moment before
        skins = [hit for hit in hits if hit[1] in (38, *_TOMS) and rng.random() < 0.6]
        hits += [(at - rng.uniform(0.08, 0.22), key, 0.8 * force) for at, key, force in skins]
    return np.array(sorted(hits))


def _percussion(rng: np.random.Generator, pulse: np.ndarray) -> Part:
    """A second player's tambourine, shaker or conga: on the backbeat, or all through."""
    key = int(rng.choice([54, 54, 54, 54, 70, 70, 70, 62]))
    first, every = [(4, 8), (0, 4), (0, 2), (0, 2), (0, 1)][rng.integers(5)]
    return [
        Note(onset, onset + 0.1, key, int(rng.normal(100 if step % 8 == 4 else 80, 6)))
        for step in range(first, len(pulse), every)
        for onset in [pulse[step] + rng.normal(0, 0.008)]
    ]
