"""Excerpts of written music, and the ways a performance departs from them."""

from __future__ import annotations

import numpy as np

from mirost.notes import Note, Notes

Part = list[Note]

LEAD_IN = 1.5  # seconds played before a clip starts, so that it can open mid-phrase


def excerpt(
    rng: np.random.Generator, score: list[Notes], seconds: float, slowness: float
) -> list[Part]:
    """A random passage of each part, transposed, and stretched in time by `slowness`."""
    start = rng.choice(score[rng.integers(len(score))].onset) - rng.uniform(0, 3)
    shift = int(rng.integers(-6, 7))
    parts = []
    for notes in score:
        onset, offset = (notes.onset - start) * slowness, (notes.offset - start) * slowness
        keep = (onset > -LEAD_IN) & (onset < seconds)
        columns = (onset, offset, notes.midi + shift, notes.velocity)
        parts.append(list(map(Note, *(column[keep].tolist() for column in columns))))
    return parts


def humanise(rng: np.random.Generator, part: Part, looseness: float) -> Part:
    """Scatter the onsets by about `looseness` seconds, and vary dynamics and articulation."""
    level, swell, phase = rng.uniform(38, 92), rng.uniform(0, 22), rng.uniform(0, 7)
    spread, melody = rng.uniform(4, 16), rng.uniform(0, 0.6)
    detached = rng.uniform(0.3, 0.9) if rng.random() < 0.25 else 1.0
    played = []
    for note in part:
        onset = note.onset + rng.normal(0, looseness)
        length = max(0.05, (note.offset - note.onset) * detached * rng.uniform(0.88, 1.08))
        velocity = level + swell * np.sin(note.onset + phase) + melody * (note.midi - 62)
        velocity = np.clip(rng.normal(velocity, spread), 18, 127)
        played.append(Note(onset, onset + length, note.midi, int(velocity)))
    return sorted(played)


def add_pedal(rng: np.random.Generator, part: Part, seconds: float) -> Part:
    """Hold the notes on to the next change of pedal, which comes with some new note."""
    onsets = np.array([note.onset for note in part] + [seconds + 1])
    wishes = np.cumsum(rng.uniform(0.6, 1.4, 40) * rng.uniform(0.4, 1.8)) - LEAD_IN
    changes = onsets[np.minimum(np.searchsorted(onsets, wishes), len(part))] + 0.03
    pressed = rng.random(len(changes) + 1) < 0.85
    held = []
    for note in part:
        bar = int(np.searchsorted(changes, note.offset - 0.08))
        if bar < len(changes) and pressed[bar]:
            note = note._replace(offset=max(note.offset, changes[bar]))
        held.append(note)
    return held


def double_octaves(rng: np.random.Generator, part: Part) -> Part:
    """Double the bass below or the tune above, as piano writing so often does."""
    low, high = rng.integers(36, 56), rng.integers(66, 90)
    bass = [note._replace(midi=note.midi - 12) for note in part if note.midi < low]
    tune = [note._replace(midi=note.midi + 12) for note in part if note.midi > high]
    return sorted(part + bass + tune)


def fit_compass(part: Part, lowest: int, highest: int) -> Part:
    """Move notes by octaves into an instrument's range; a key struck again ends its last note."""
    fitted: Part = []
    next_strike: dict[int, float] = {}
    for note in sorted(part, reverse=True):
        midi = note.midi + 12 * max(0, (lowest - note.midi + 11) // 12)
        midi -= 12 * max(0, (midi - highest + 11) // 12)
        limit = next_strike.get(midi, np.inf)
        if limit - note.onset > 0.065 and midi >= lowest:
            fitted.append(note._replace(midi=midi, offset=min(note.offset, limit)))
            next_strike[midi] = note.onset
    return fitted[::-1]


def one_voice(rng: np.random.Generator, part: Part, breath: float = 0.08) -> Part:
    """Keep one note at a time, and leave up to a `breath` before a repeated pitch."""
    line: Part = []
    for note in sorted(part):
        if line and note.onset - line[-1].onset < 0.065:
            continue
        if line:
            last = line[-1]
            gap = rng.uniform(breath / 4, breath) if last.midi == note.midi else 0.0
            joined = note.onset - last.offset < 0.08
            offset = max(note.onset - gap, last.onset + 0.05) if joined else last.offset
            line[-1] = last._replace(offset=offset)
        line.append(note)
    return line
