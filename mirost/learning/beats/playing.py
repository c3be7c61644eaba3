"""Playing a passage as people do: a pianist with rubato, or a band that keeps time."""

from __future__ import annotations

import numpy as np

from mirost.learning.beats.corpus import DRUM_CHANNEL, VOICE, Piece

Rng = np.random.Generator


def passage(rng: Rng, piece: Piece, onsets: int, seconds: float = np.inf) -> Piece:
    """A stretch with at most so many distinct onsets and seconds, starting near time 0."""
    notes, beats = piece.notes, piece.beats
    first = 0 if rng.random() < 0.1 else rng.integers(max(1, len(notes) - 2 * onsets))
    notes = notes[first : first + 8 * onsets]
    start = notes[0, 0]
    counted = np.cumsum(np.diff(notes[:, 0], prepend=start) > 0.04)
    notes = notes[(counted < onsets) & (notes[:, 0] < start + seconds)].copy()
    low, high = np.searchsorted(beats[:, 0], [start, notes[-1, 0]])
    beats = beats[max(0, low - 2) : high + 2].copy()
    notes[:, :2] -= start
    beats[:, 0] -= start
    return Piece(notes, beats)


def as_pianist(rng: Rng, piece: Piece) -> Piece:
    """A score with rubato, touch, ornaments and rolled chords; now and then, as a sequencer."""
    notes, chance = piece.notes, rng.random()
    if chance < 0.4:
        notes = _unless_empty(notes, notes[:, 4] != VOICE)
    elif chance < 0.46:
        notes = _unless_empty(notes, notes[:, 4] == VOICE)
    notes = notes[np.unique(np.rint(notes[:, 0] * 100) * 128 + notes[:, 2], return_index=True)[1]]
    density = len(np.unique(notes[:, 0])) / (np.ptp(notes[:, 0]) + 1)
    slowness = np.clip(np.exp(rng.normal(-0.06, 0.19)), density / 14, max(density, 0.7))
    if rng.random() < 0.06:
        return retime(
            Piece(notes, piece.beats), np.array([-1e3, 1e4]), slowness * np.array([-1e3, 1e4])
        )
    freedom = np.exp(rng.uniform(np.log(0.1), np.log(1.3))) ** 0.8 * min(1.3, (5 / density) ** 0.3)
    played = _rubato(rng, Piece(_touch(rng, notes, piece.beats), piece.beats), slowness, freedom)
    notes = _ornament(rng, _spread(rng, played.notes, freedom))
    if rng.random() < 0.45:
        notes = _pedal(rng, notes, played.beats)
    return Piece(notes, played.beats)


def as_band(rng: Rng, piece: Piece, drummer: Piece | None = None) -> Piece:
    """An arrangement with some parts left out, perhaps swung, or with another `drummer`."""
    notes, times = piece.notes, piece.beats[:, 0]
    silent = np.flatnonzero(rng.random(16) < 0.15)
    notes = _unless_empty(notes, ~np.isin(notes[:, 4], silent))
    piece = Piece(notes, piece.beats)
    if rng.random() < 0.15:
        halves = np.arange(2 * len(times) - 1) / 2
        swung = halves + (halves % 1 > 0) * rng.uniform(0.08, 0.19)
        count = np.arange(len(times))
        piece = retime(piece, np.interp(halves, count, times), np.interp(swung, count, times))
    pace = np.exp(rng.normal(0.03, 0.11))
    if drummer is not None:
        piece = _join(rng, piece, drummer)
        pace *= np.median(np.diff(drummer.beats[:, 0])) / np.median(np.diff(times))
    piece = _rubato(rng, piece, pace, rng.choice([0, 0.02, 0.05, 0.1]))
    notes = piece.notes
    if rng.random() < 0.06:
        notes = _unless_empty(notes, notes[:, 4] == DRUM_CHANNEL)
    looseness = rng.uniform(0, 0.015) * rng.exponential(1, 17)[notes[:, 4].astype(int)]
    notes[:, :2] += rng.normal(0, looseness * np.where(notes[:, 4] == DRUM_CHANNEL, 0.4, 1))[
        :, None
    ]
    gains = np.exp(rng.normal(0, 0.15, 17))[notes[:, 4].astype(int)]
    notes[:, 3] = (notes[:, 3] * gains + rng.normal(0, 5, len(notes))).clip(10, 127)
    return Piece(notes, piece.beats)


def retime(piece: Piece, old: np.ndarray, new: np.ndarray) -> Piece:
    """A copy in which what was at the `old` times is at the `new` ones."""
    notes, beats = piece.notes.copy(), piece.beats.copy()
    notes[:, :2] = np.interp(notes[:, :2], old, new)
    beats[:, 0] = np.interp(beats[:, 0], old, new)
    return Piece(notes, beats)


def wander(rng: Rng, places: np.ndarray, scale: float) -> np.ndarray:
    """Noise of about unit size that changes over a distance of `scale`."""
    knots = np.arange(places.min() - rng.uniform(0, scale), places.max() + scale, scale)
    return np.interp(places, knots, rng.normal(size=len(knots)))


def _unless_empty(notes: np.ndarray, keep: np.ndarray) -> np.ndarray:
    return notes[keep] if keep.sum() > 20 else notes


def _join(rng: Rng, piece: Piece, drummer: Piece) -> Piece:
    """Put a take's bars, looped, in place of the piece's own drums. Both are in 4/4."""
    count = np.arange(len(piece.beats)) + piece.beats[0, 1] - 1
    loop = 4 * max(1, len(drummer.beats) // 4 - 1)
    hits = drummer.notes.copy()
    place = hits[:, 0] / (drummer.beats[1, 0] - drummer.beats[0, 0])
    hits, place = hits[place < loop - 0.1], place[place < loop - 0.1]
    turns = np.arange(count[-1] // loop + 2) * loop - 4 * rng.integers(loop // 4)
    place, hits = (turns[:, None] + place).ravel(), np.tile(hits, (len(turns), 1))
    hits[:, 0] = np.interp(place, count, piece.beats[:, 0])
    hits[:, 1] = hits[:, 0] + 0.1
    kept = piece.notes[piece.notes[:, 4] != DRUM_CHANNEL]
    return Piece(np.vstack([kept, hits[(place > count[0]) & (place < count[-1])]]), piece.beats)


def _rubato(rng: Rng, piece: Piece, slowness: float, freedom: float) -> Piece:
    """Bend time at several scales, linger at bar lines and the ends of phrases, and pause."""
    notes, (times, number) = piece.notes, piece.beats.T[:2]
    old = np.unique(np.concatenate([notes[:, 0], times, [notes[:, 1].max() + 0.1]]))
    middle = (old[1:] + old[:-1]) / 2
    drift = sum(
        size * wander(rng, middle, scale) for size, scale in ((0.13, 12), (0.12, 3), (0.12, 0.8))
    )
    drift += rng.normal(0, 0.1, len(middle))
    if len(lines := times[number == 1]):
        following = np.searchsorted(lines, middle).clip(max=len(lines) - 1)
        ahead = np.abs(lines[following] - middle)
        ends = rng.exponential(0.6, len(lines)) * (rng.random(len(lines)) < 0.25)
        drift += ends[following] * np.exp(-ahead / rng.uniform(0.3, 1.2))
        drift += rng.uniform(0, 0.25) * (np.isin(old[1:], lines) + np.isin(old[:-1], lines))
    # Players cut long notes and rests short, and give a full chord time.
    steps = np.diff(old)
    drift += rng.normal(-0.03, 0.08) * np.log(steps / np.median(steps)).clip(-1, 1.5)
    steps = steps * slowness * np.exp(freedom * drift.clip(-1, 1.2))
    pauses = rng.random(len(steps)) < 0.012 * freedom * steps
    steps += pauses * rng.exponential(0.5, len(steps))
    return retime(piece, old, np.append(0, np.cumsum(steps)))


def _touch(rng: Rng, notes: np.ndarray, beats: np.ndarray) -> np.ndarray:
    """Loudness and articulation."""
    onset, length, midi = notes[:, 0], notes[:, 1] - notes[:, 0], notes[:, 2]
    size, notes = len(notes), notes.copy()
    nearest = np.searchsorted(beats[:, 0], onset - 0.01).clip(max=len(beats) - 1)
    stress = (np.abs(beats[nearest, 0] - onset) < 0.01) * (1 + 0.8 * (beats[nearest, 1] == 1))
    on_top = np.append(np.diff(onset) > 0, True)
    notes[:, 3] = (
        62
        + rng.uniform(3, 14) * wander(rng, onset, 6)
        + rng.uniform(1, 6) * wander(rng, onset, 1)
        + rng.uniform(-0.5, 3.5) * stress
        + rng.uniform(0, 10) * on_top
        + rng.uniform(0, 0.5) * (midi - 62)
        + rng.uniform(0, 4) * np.log2(length.clip(0.1, 2))
        + rng.normal(0, rng.uniform(3, 8), size)
    ).clip(1, 127)
    # The hand leaves a key early for staccato, and whenever the pedal can hold the note.
    detached = wander(rng, onset + 50 * (midi < 58), 3) + rng.normal(-0.4, 0.8) > 0
    short = np.minimum(
        length, rng.uniform(0.05, 0.14) + rng.uniform(0, 0.3) * length * (1 + (length > 0.6))
    )
    length = np.where(detached, short, length * rng.uniform(0.7, 1.1))
    notes[:, 1] = onset + length * np.exp(rng.normal(0, rng.uniform(0.08, 0.35), size))
    return notes


def _spread(rng: Rng, notes: np.ndarray, freedom: float) -> np.ndarray:
    """Let the notes of a chord come apart, and roll a few chords from the bottom up."""
    _, first, chord, sizes = np.unique(notes[:, 0], True, True, True)
    rank = np.arange(len(notes)) - first[chord] - 0.6 * (sizes[chord] - 1)
    rolled = (rng.random(len(first)) < rng.exponential(0.05) * freedom) * rng.uniform(0.02, 0.07)
    notes[:, 0] += rolled[chord] * rank + rng.normal(0, 0.006, len(first))[chord]
    notes[:, 0] += rng.standard_t(4, len(notes)) * (0.003 + 0.012 * freedom * rng.random())
    return notes


def _ornament(rng: Rng, notes: np.ndarray) -> np.ndarray:
    """Grace notes and trills, which the scores leave out."""
    long = notes[(notes[:, 1] - notes[:, 0] > 0.2) & (notes[:, 2] > 62)]
    added = [notes]
    for note in long[rng.random(len(long)) < rng.exponential(0.015)]:
        step = rng.uniform(0.06, 0.1)
        trill = np.arange(1, min(16, (note[1] - note[0]) // step))
        count = trill if rng.random() < 0.4 else -np.arange(1, rng.choice([2, 2, 3, 4]))
        extra = np.tile(note, (len(count), 1))
        extra[:, 0] += step * count
        extra[:, 1] = extra[:, 0] + step
        extra[:, 2] += count % 2 * rng.integers(1, 3)
        extra[:, 3] -= 8
        added.append(extra)
    return np.vstack(added)


def _pedal(rng: Rng, notes: np.ndarray, beats: np.ndarray) -> np.ndarray:
    """Hold notes until the pedal changes: mostly with the bar or a low note, but not always."""
    low = notes[(notes[:, 2] < np.quantile(notes[:, 2], 0.15)) & (rng.random(len(notes)) < 0.6), 0]
    chance = np.where(beats[:, 1] == 1, 0.85, rng.random())
    stray = notes[rng.random(len(notes)) < 0.03, 0]
    changes = np.sort(
        np.concatenate([low, stray, beats[rng.random(len(beats)) < chance, 0], [1e5]])
    )
    which = np.searchsorted(changes, notes[:, 1] - 0.1)
    down = (rng.random(len(changes)) < rng.uniform(0.3, 1))[which] & (changes[which] < 1e5)
    notes[:, 1] = np.where(down, np.maximum(notes[:, 1], changes[which] + 0.04), notes[:, 1])
    return notes
