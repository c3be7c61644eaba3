"""A progression as a band, a guitarist or a pianist would play it, in General MIDI."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mirost.learning.beats.corpus import DRUM_CHANNEL, Piece
from mirost.learning.chords.progressions import Harmony, Progression, invent

BASS_CHANNEL, TUNE_CHANNEL = 0, 1

_PROGRAMS = {
    "strum": (24, 25, 25, 25, 26, 27, 27, 28, 29, 105),
    "power": (29, 30, 30, 30, 27),
    "block": (0, 0, 0, 1, 2, 4, 5, 7, 16, 17, 18, 21, 24, 26, 61, 62, 81, 90),
    "pick": (0, 0, 0, 4, 6, 11, 24, 25, 25, 27, 46, 80, 81),
    "pad": (16, 18, 19, 21, 48, 48, 49, 50, 52, 53, 60, 88, 89, 90, 91),
}
_BASSES = (32, 32, 33, 33, 33, 34, 35, 36, 38, 39, 43)
_LEADS = (52, 53, 53, 54, 54, 85, 22, 26, 27, 29, 30, 40, 56, 65, 66, 71, 73, 81, 0)
_CHANCE_OF_A_STROKE = (1, 0.08, 0.6, 0.15)  # on each sixteenth of a beat

Played = Iterator[tuple[float, float, int]]  # start and end in beats, and the MIDI number


class Arrangement(NamedTuple):
    """A `piece`, and the chord on each of its beats. None is no chord."""

    piece: Piece
    chords: list[Harmony | None]


def arrange(rng: np.random.Generator, seconds: float) -> Arrangement:
    """An invented piece of about this length. Some have stretches of drums or of a tune alone."""
    period, bar = 60 / rng.uniform(66, 165), int(rng.choice([4, 4, 4, 4, 4, 3]))
    count = int(seconds / period)
    progression = invent(rng, count, bar)
    is_classical = progression.style.startswith("classical")
    is_band = not is_classical and rng.random() < 0.75
    players = _Players(rng, progression, bar)
    styles = rng.choice(list(_PROGRAMS), rng.integers(1, 4) if is_band else 1, p=_odds(progression))
    tracks = [
        (2 + n, rng.choice(_PROGRAMS[one]), players.comp(one)) for n, one in enumerate(styles)
    ]
    if is_classical:
        tracks = [(2, rng.choice([0, 0, 0, 6, 48]), tracks[0][2])]
    if is_band or "strum" not in styles:
        program = rng.choice(_BASSES) if is_band else tracks[0][1]
        tracks.append((BASS_CHANNEL, program, players.bass(28 if is_band else 36)))
    silent = np.zeros(count + 1, bool)
    if is_band and rng.random() < 0.2:
        first = bar * rng.integers(count // bar)
        silent[first : first + bar * rng.integers(1, 6)] = True
    tracks = [
        (*one[:2], (x for x in one[2] if not silent[max(int(x[0] + 0.5), 0)])) for one in tracks
    ]
    if rng.random() < 0.75:
        tracks.append((TUNE_CHANNEL, rng.choice(_LEADS), players.tune()))
    if is_band and (silent.any() or rng.random() < 0.85):
        tracks.append((DRUM_CHANNEL, rng.choice([0, 8, 16, 24, 25, 32, 40]), players.drums()))

    swing, rows = rng.choice([0, 0, 0, 0.15]), []
    for channel, program, played in tracks:
        loudness = rng.uniform(55, 100) + 20 * (channel in (TUNE_CHANNEL, DRUM_CHANNEL))
        for start, end, midi in played:
            onset = period * (start + swing * (0.4 < start % 1 < 0.6)) + rng.normal(0, 0.008)
            velocity = np.clip(rng.normal(loudness, 9), 20, 127)
            rows.append((max(onset, 0), period * end, midi, velocity, channel, program))
    beats = np.column_stack([period * np.arange(count), np.arange(count) % bar + 1])
    chords = [
        None if quiet else one for one, quiet in zip(progression.chords, silent, strict=False)
    ]
    return Arrangement(Piece(np.array(sorted(rows)).reshape(-1, 6), beats), chords)


def _odds(progression: Progression) -> list[float]:
    """Of each style of playing, in the order of `_PROGRAMS`."""
    if progression.style.startswith("classical"):
        return [0, 0, 0.5, 0.4, 0.1]
    if progression.style == "jazz":
        return [0.25, 0, 0.5, 0.15, 0.1]
    if progression.style == "rock":
        return [0.3, 0.4, 0.15, 0.1, 0.05]
    return [0.33, 0.1, 0.25, 0.17, 0.15]


class _Players:
    def __init__(self, rng: np.random.Generator, progression: Progression, bar: int) -> None:
        self.rng, self.progression, self.bar = rng, progression, bar
        self.chords, self.count = progression.chords, len(progression.chords)
        self.changes = [
            n for n in range(self.count) if not n or self.chords[n] != self.chords[n - 1]
        ]

    def strokes(
        self, density: float, pushed: bool = False
    ) -> Iterator[tuple[float, float, Harmony]]:
        """One bar's rhythm, repeated, with a stroke at each change. A `pushed` one is early."""
        pattern = self.rng.random(4 * self.bar) < np.tile(_CHANCE_OF_A_STROKE, self.bar) * density
        starts = np.flatnonzero(np.resize(pattern, 4 * self.count)) / 4
        early = 0.5 * pushed
        starts = np.union1d(starts, np.maximum(np.subtract(self.changes, early), 0))
        for start, end in zip(starts, [*starts[1:], self.count], strict=True):
            yield start, end, self.chords[min(int(start + early), self.count - 1)]

    def comp(self, style: str) -> Played:
        rng = self.rng
        density = {"pad": 0, "pick": 1.8}.get(style, rng.uniform(0.2, 1.7))
        lowest = rng.integers(38, 47) if style in ("strum", "power") else rng.integers(44, 64)
        held = 1 if style == "pad" else min(1, rng.uniform(0.25, 1.8))
        # Players add a sixth, a ninth or a fourth that no chart would name.
        added = rng.choice([0, 0.1, 0.35]) + 0.25 * (self.progression.style in ("jazz", "blues"))
        for start, end, chord in self.strokes(density, pushed=rng.random() < 0.15):
            keys = self._voicing(style, chord, int(lowest))
            if rng.random() < added:
                extra = keys[-2] + (chord.root + rng.choice([2, 2, 9, 9, 5]) - keys[-2]) % 12
                keys += [extra] * (extra % 12 in self.progression.scale)
            if style == "pick":
                change = next((n for n in self.changes if n > start + 0.5), self.count)
                yield start, min(end + 2 * held, change + 0.1), keys[rng.integers(len(keys))]
                continue
            for place, key in enumerate(keys):
                yield start + 0.015 * place * (style == "strum"), start + held * (end - start), key

    def _voicing(self, style: str, chord: Harmony, lowest: int) -> list[int]:
        bottom = lowest + (chord.bass - lowest) % 12
        if style == "power":
            root = lowest + (chord.root - lowest) % 12
            return [root, root + (chord.tones[2] - chord.root) % 12, root + 12]
        if style == "strum":
            above = [key for key in range(bottom + 5, lowest + 30) if key % 12 in chord.tones]
            return [
                bottom,
                *(key for n, key in enumerate(above) if n < 2 or self.rng.random() < 0.8),
            ]
        return [key for key in range(lowest, lowest + 17) if key % 12 in chord.tones][:5]

    def bass(self, lowest: int) -> Played:
        rng = self.rng
        lowest += int(rng.integers(7))
        wandering, held = rng.choice([0, 0.1, 0.3, 0.6, 0.9]), min(1, rng.uniform(0.5, 1.5))
        last = None
        for start, end, chord in self.strokes(rng.uniform(0, 1.5)):
            pitch_class = chord.bass
            if chord == last and start % self.bar and rng.random() < wandering:
                passing = (
                    rng.choice(self.progression.scale) if rng.random() < 0.8 else rng.integers(12)
                )
                pitch_class = rng.choice([chord.tones[2], rng.choice(chord.tones), int(passing)])
            last = chord
            yield start, start + held * (end - start), lowest + (pitch_class - lowest) % 12

    def tune(self) -> Played:
        rng = self.rng
        keys = np.arange(middle := rng.integers(50, 68), middle + 19)
        start, key, faithful = 0.0, keys[9], rng.uniform(1.2, 5)
        in_scale = np.isin(keys % 12, self.progression.scale)
        while start < self.count:
            length = rng.choice([0.25, 0.5, 1, 1.5, 2, 3], p=[0.1, 0.45, 0.25, 0.08, 0.08, 0.04])
            in_chord = np.isin(keys % 12, self.chords[int(start)].tones)
            odds = (0.03 + in_scale + faithful * length * in_chord) * np.exp(
                -np.abs(keys - key) / 2.5
            )
            key = rng.choice(keys, p=odds / odds.sum())
            yield start, start + length, key
            start += length + (rng.random() < 0.1) * rng.integers(1, 5)

    def drums(self) -> Played:
        cymbal = self.rng.choice([42, 42, 42, 46, 51, 54, 70])
        for key, density in ((36, 0.6), (cymbal, 1.6), (self.rng.choice([45, 49, 63, 56]), 0.08)):
            yield from ((start, start + 0.2, key) for start, _, _ in self.strokes(density))
        yield from ((beat, beat + 0.2, 38) for beat in range(1, self.count, 2))
