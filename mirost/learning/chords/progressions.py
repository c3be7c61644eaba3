"""Invented chord progressions, in the manner of pop, rock, blues, jazz and classical music."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mirost.notes.harmony import QUALITIES

# Each chord is "semitones above the tonic:quality:how common it is".
_STYLES = {
    "major": "0:maj:30 5:maj:22 7:maj:20 9:min:12 2:min:7 4:min:4 10:maj:3 2:maj:2.5 4:maj:2 "
    "9:maj:1 5:min:1.5 8:maj:1 3:maj:1 7:min:0.7 11:maj:0.3 11:dim:0.4 0:aug:0.2",
    "minor": "0:min:32 10:maj:15 8:maj:14 5:min:10 3:maj:10 7:maj:6 7:min:6 5:maj:5 1:maj:1.5 "
    "2:hdim7:1 2:min:1 0:maj:0.5",
    "rock": "0:maj:35 5:maj:20 10:maj:15 7:maj:12 3:maj:8 8:maj:5 2:maj:2 9:min:2",
    "blues": "0:7:30 5:7:18 7:7:12 0:maj:20 5:maj:10 7:maj:7 2:7:1 9:7:1 6:dim7:1",
    "jazz": "0:maj7:14 0:maj:6 2:min7:14 7:7:16 5:maj7:8 9:min7:8 4:min7:5 9:7:5 2:7:4 4:7:5 "
    "0:7:3 11:hdim7:4 9:min:4 10:7:2 5:min7:2 1:dim7:1.5 6:hdim7:1 3:dim7:1",
    "classical major": "0:maj:32 7:maj:14 7:7:14 5:maj:11 2:min:7 9:min:6 2:7:3 2:maj:2 4:min:1.5 "
    "4:maj:2 0:7:2 9:7:1 11:dim:2 6:dim7:1.5 11:dim7:1 5:min:1",
    "classical minor": "0:min:32 7:maj:16 7:7:10 5:min:10 8:maj:6 3:maj:7 10:7:3 10:maj:2 "
    "11:dim7:4 6:dim7:3 2:dim:2 2:hdim7:2 0:maj:2 1:maj:1.5 2:7:1.5 8:7:1",
}
_STYLE_ODDS = np.array([34, 18, 10, 7, 11, 11, 9]) / 100
_COLOURS = {"maj": ["maj7", "7", "7", "sus4", "sus4", "sus2"], "min": ["min7"]}


class Harmony(NamedTuple):
    """A chord's pitch classes, of which `bass` is the lowest."""

    root: int
    quality: str
    bass: int

    @property
    def tones(self) -> list[int]:
        return [(self.root + step) % 12 for step in QUALITIES[self.quality]]


class Progression(NamedTuple):
    """A `style`, a chord for each beat, and the pitch classes of the key's `scale`."""

    style: str
    chords: list[Harmony]
    scale: list[int]


def invent(rng: np.random.Generator, beats: int, beats_in_a_bar: int) -> Progression:
    """A phrase of a few chords, which most often goes round until the beats are filled."""
    style, tonic = str(rng.choice(list(_STYLES), p=_STYLE_ODDS)), int(rng.integers(12))
    is_classical = style.startswith("classical")
    half_bar = beats_in_a_bar // 2 if beats_in_a_bar % 2 == 0 else beats_in_a_bar
    lengths = [1, half_bar, beats_in_a_bar, 2 * beats_in_a_bar, 4 * beats_in_a_bar]
    usual = rng.choice(5, p=[0.2, 0.4, 0.4, 0, 0] if is_classical else [0, 0.22, 0.5, 0.2, 0.08])
    phrase_beats = beats if is_classical else beats_in_a_bar * rng.choice([2, 4, 4, 8, 8, 16])
    coloured = rng.choice([0, 0, 0.1, 0.45]) * (style in ("major", "minor"))
    inverted = 0.35 if is_classical else rng.choice([0, 0.05, 0.2])
    phrase: list[Harmony] = []
    while len(phrase) < phrase_beats:
        length = lengths[np.clip(usual + rng.choice([-1, 0, 1], p=[0.2, 0.7, 0.1]), 0, 4)]
        step = min(length, beats_in_a_bar)
        length -= len(phrase) % step  # so that a long chord ends on a strong beat
        phrase += [_draw(rng, style, tonic, coloured, inverted)] * length
    degrees = [0, 2, 3, 5, 7, 8, 10] if "minor" in style else [0, 2, 4, 5, 7, 9, 11]
    if style in ("blues", "rock") and rng.random() < 0.6:
        degrees = [0, 3, 5, 7, 10]
    chords = [phrase[beat % phrase_beats] for beat in range(beats)]
    return Progression(style, chords, [(tonic + degree) % 12 for degree in degrees])


def _draw(
    rng: np.random.Generator, style: str, tonic: int, coloured: float, inverted: float
) -> Harmony:
    entries = [entry.split(":") for entry in _STYLES[style].split()]
    odds = np.array([float(entry[2]) for entry in entries])
    degree, quality, _ = entries[rng.choice(len(entries), p=odds / odds.sum())]
    if quality in _COLOURS and rng.random() < coloured:
        quality = str(rng.choice(_COLOURS[quality]))
    root = (tonic + int(degree)) % 12
    lowest = rng.choice([1, 1, 2, len(QUALITIES[quality]) - 1]) if rng.random() < inverted else 0
    return Harmony(root, quality, (root + QUALITIES[quality][lowest]) % 12)
