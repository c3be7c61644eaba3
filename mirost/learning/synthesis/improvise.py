"""Random music, for the textures and registers that the scores lack."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from mirost.learning.synthesis.scores import LEAD_IN, Part
from mirost.notes import Note

_MAJOR_SCALE = (0, 2, 4, 5, 7, 9, 11)
_CHORDS = (
    *2 * ((0, 4, 7), (0, 3, 7)),
    *((0, 4, 7, 10), (0, 3, 7, 10), (0, 4, 7, 11), (0, 3, 6, 9), (0, 5, 7), (0, 2, 4, 7, 9)),
)
_GUITAR_STRINGS = (40, 45, 50, 55, 59, 64)


def _rhythm(rng: np.random.Generator, seconds: float, beat: float) -> list[tuple[float, float]]:
    lengths = beat * rng.choice([0.5, 1, 1, 1, 1.5, 2, 3], int((seconds + LEAD_IN) / beat * 2) + 2)
    edges = np.cumsum(lengths) - lengths[0] - LEAD_IN
    return [(start, end) for start, end in pairwise(edges) if start < seconds]


def _chord_tones(rng: np.random.Generator) -> np.ndarray:
    classes = (np.array(_CHORDS[rng.integers(len(_CHORDS))]) + rng.integers(12)) % 12
    return np.flatnonzero(np.isin(np.arange(128) % 12, classes))


def line(rng: np.random.Generator, seconds: float, lowest: int, highest: int, beat: float) -> Part:
    """A melody of steps, leaps, repeated notes and rests."""
    key, chromatic = rng.integers(12), rng.random() < 0.2
    scale = [m for m in range(lowest, highest + 1) if chromatic or (m - key) % 12 in _MAJOR_SCALE]
    degree, notes = int(rng.integers(len(scale))), []
    for start, end in _rhythm(rng, seconds, beat):
        step = rng.choice([0, 0, 1, -1, 1, -1, 1, -1, 2, -2, 3, -3, 4, -4, 7, -7])
        degree = len(scale) - 1 - abs(len(scale) - 1 - abs(degree + step) % (2 * len(scale) - 1))
        if rng.random() > 0.1:
            notes.append(Note(start, end, scale[degree]))
    return notes


def chords(rng: np.random.Generator, seconds: float, lowest: int, highest: int) -> Part:
    """Block chords, broken chords and clusters anywhere on a keyboard."""
    notes: Part = []
    beat, most = np.exp(rng.uniform(np.log(0.14), np.log(1.0))), rng.integers(2, 9)
    broken, repeats = rng.random() < 0.35, rng.uniform(0, 0.6)
    keys = np.array([], dtype=int)
    for start, end in _rhythm(rng, seconds, beat * (2 if broken else 1)):
        if not len(keys) or rng.random() > repeats:
            tones = _chord_tones(rng) if rng.random() < 0.85 else np.arange(128)
            centre, reach = rng.triangular(lowest, (lowest + highest) / 2, highest), 8 + 3 * most
            tones = tones[(tones >= lowest) & (tones <= highest) & (abs(tones - centre) < reach)]
            keys = np.sort(rng.permutation(tones)[: rng.integers(1, most + 1)])
        for place, key in enumerate(keys[:: rng.choice([1, 1, -1])]):
            notes.append(Note(start + broken * (end - start) * place / len(keys), end, int(key)))
    return notes


def chorale(rng: np.random.Generator, seconds: float) -> list[Part]:
    """Four voices that move together from chord to chord, with ties and passing notes."""
    centres = np.array([71, 64, 58, 49]) + rng.integers(-5, 6)
    voices: list[Part] = [[] for _ in centres]
    pitches = centres.copy()
    for start, end in _rhythm(rng, seconds, rng.uniform(0.4, 1.0)):
        tones, breath = _chord_tones(rng), 0.25 * (end - start) * (rng.random() < 0.15)
        for place, voice in enumerate(voices):
            wish = 0.6 * pitches[place] + 0.4 * centres[place] + rng.normal(0, 1 + place / 1.5)
            pitch = pitches[place] = tones[np.argmin(np.abs(tones - wish))]
            if voice and voice[-1].midi == pitch and rng.random() < 0.65:
                voice[-1] = voice[-1]._replace(offset=end - breath)  # tied over
            elif rng.random() < 0.25:
                middle, passing = (start + end) / 2, pitch + rng.choice([-2, -1, 1, 2])
                voice += [Note(start, middle, int(pitch)), Note(middle, end, int(passing))]
            else:
                voice.append(Note(start, end - breath, int(pitch)))
    return voices


def strums(rng: np.random.Generator, seconds: float) -> Part:
    """Chord shapes on six strings, strummed or picked. A string sounds one note at a time."""
    strings: list[Part] = [[] for _ in _GUITAR_STRINGS]
    picked, sweep, damped = rng.random() < 0.5, rng.uniform(0.002, 0.02), rng.random() < 0.4
    shape: list[int] = []
    for start, end in _rhythm(rng, seconds, rng.uniform(0.16, 0.55)):
        if not shape or rng.random() < 0.25:
            tones, fret = _chord_tones(rng), rng.integers(0, 9)
            shape = [int(tones[np.searchsorted(tones, low + fret)]) for low in _GUITAR_STRINGS]
        if picked:
            struck = np.sort(rng.permutation(6)[: rng.choice([1, 1, 1, 2, 3, 4])])
        else:
            struck = np.arange(rng.integers(0, 3), rng.integers(4, 7))[:: rng.choice([1, 1, -1])]
        stop = start + (end - start) * rng.uniform(0.5, 1) if damped else end + rng.uniform(0, 1.5)
        for place, string in enumerate(struck[rng.random(len(struck)) < 0.9]):
            onset, played = start + place * sweep * (0.3 if picked else 1), strings[string]
            if played:
                played[-1] = played[-1]._replace(offset=min(played[-1].offset, onset - 0.02))
            played.append(Note(onset, stop, shape[string]))
    return sorted(note for played in strings for note in played)


def power_chords(rng: np.random.Generator, seconds: float) -> Part:
    """A riff of roots with their fifths, and at times their octaves."""
    notes, root = [], int(rng.integers(38, 53))
    stay, ring, octaves = rng.uniform(0, 0.75), rng.uniform(0.6, 1), rng.choice([0, 0.5, 1])
    for start, end in _rhythm(rng, seconds, rng.uniform(0.17, 0.6)):
        if rng.random() > stay:
            root = int(rng.integers(38, 56))
        shape = (0,) if rng.random() < 0.1 else (0, 7, 12)[: 2 + (rng.random() < octaves)]
        stop, sweep = start + (end - start) * ring - 0.01, rng.uniform(0.001, 0.008)
        notes += [Note(start + sweep * n, stop, root + step) for n, step in enumerate(shape)]
    return notes


def ornament(rng: np.random.Generator, part: Part) -> Part:
    """Turn some long notes into trills, or into quick repeats of one pitch."""
    notes, share = [], rng.uniform(0.2, 0.8)
    for note in part:
        if note.offset - note.onset < 0.3 or rng.random() > share:
            notes.append(note)
            continue
        step = int(rng.choice([0, 1, 2]))
        gap = 1 / rng.uniform(7, 15 if step else 12)
        for number, start in enumerate(np.arange(note.onset, note.offset - gap, gap).tolist()):
            notes.append(Note(start, start + gap * 0.85, note.midi + step * (number % 2)))
    return notes


def run(rng: np.random.Generator, seconds: float) -> Part:
    """A virtuoso's scales, arpeggios or whirling figure, at up to 22 notes a second."""
    classes = (_MAJOR_SCALE, range(12), (0, 2, 4, 7, 9), _CHORDS[rng.integers(len(_CHORDS))])
    keys = np.flatnonzero(
        np.isin((np.arange(109) + rng.integers(12)) % 12, classes[rng.integers(4)])
    )
    gap, reach = 1 / rng.uniform(9, 22), int(rng.choice([3, 4, 5, 8, 15, 25]))
    keys = keys[keys >= rng.integers(36, 86)][:reach]
    figure = np.r_[keys, keys[-2:0:-1]] if rng.random() < 0.6 else keys[:: rng.choice([1, -1])]
    starts = np.arange(rng.uniform(-LEAD_IN, 2), seconds, gap).tolist()
    return [Note(at, at + 1.2 * gap, int(figure[n % len(figure)])) for n, at in enumerate(starts)]


def double_stops(rng: np.random.Generator, part: Part) -> Part:
    """Put a second string, or a chord broken upwards, under some notes of a line."""
    notes, share = list(part), rng.uniform(0.1, 0.7)
    for note in part:
        midi, onset = note.midi, note.onset
        for _ in range(rng.choice([1, 1, 1, 2, 3]) * (rng.random() < share)):
            midi -= int(rng.choice([3, 4, 5, 7, 8, 9]))
            offset = note.offset if onset == note.onset else onset + 0.15
            notes.append(Note(onset, offset, midi, note.velocity))
            onset -= rng.uniform(0.02, 0.1)
    return sorted(notes)
