"""A small song with known parts, made without any of the package's synthesis."""

import numpy as np
from scipy import signal
from tones import RATE, render

from mirost import Notes

BEAT, BARS, START = 0.5, 6, 0.3
_TUNE = [64, 62, 60, 62, 64, 64, 67, None, 69, 67, 64, 62, 60, 62, 60, None] * 2
_ROOTS = [36, 33, 41, 43] * 2
_VOWELS = [(750, 1200, 2700), (400, 2100, 2800), (500, 900, 2600)]


def _at(beat, length, midi, velocity=90):
    return START + beat * BEAT, START + (beat + length) * BEAT, midi, velocity


_BEATS = range(4 * BARS)
PARTS = {
    "voice": Notes(_at(n, 0.88, _TUNE[n]) for n in _BEATS if _TUNE[n]),
    "bass": Notes(_at(n, 0.9, _ROOTS[n // 4], 100) for n in _BEATS),
    "drums": Notes(
        [_at(n, 0.1, 38 if n % 2 else 36) for n in _BEATS]
        + [_at(n / 2, 0.1, 42) for n in range(8 * BARS)]
    ),
    "other": Notes(
        _at(n, 1.8, _ROOTS[n // 4] + step, 55) for n in _BEATS[::2] for step in (19, 36)
    ),
}
SONG = Notes.join(notes.replace(part=name) for name, notes in PARTS.items())


def sung(midi, seconds, vowel, sharp=0.0):
    """A vowel that scoops up to its pitch, takes on a vibrato, and closes on another and a hiss."""
    time = np.arange(round(seconds * RATE)) / RATE
    pitch = midi - 1.2 * np.exp(-time / 0.04) + 0.3 * np.sin(36 * time) * np.minimum(time / 0.3, 1)
    hertz = 440 * 2 ** ((pitch + sharp - 69) / 12)
    turns, closing = 2 * np.pi * np.cumsum(hertz) / RATE, (time / seconds) ** 2
    formants = np.outer(vowel, 1 - closing) + np.outer((350, 1700, 2500), closing)
    tone = 0
    for partial in range(1, 18):
        ratio = partial * hertz / formants
        tone += np.sin(partial * turns) / partial / np.hypot(1 - ratio**2, ratio / 5).prod(axis=0)
    envelope = np.minimum(time / 0.03, time[::-1] / 0.04).clip(0, 1)
    hiss = 0.01 * np.diff(np.random.default_rng(midi).normal(size=RATE // 20))
    return np.r_[0.1 * tone / tone.std() * envelope, hiss]


def struck(key):
    time = np.arange(RATE // 3) / RATE
    noise = np.random.default_rng(key).normal(size=len(time))
    if key == 36:
        thump = np.sin(2 * np.pi * (55 * time + 3 * (1 - np.exp(-time / 0.025))))
        return 0.5 * thump * np.exp(-time / 0.07) + 0.05 * noise * np.exp(-time / 0.005)
    if key == 38:
        shell = np.sin(2 * np.pi * 190 * time) * np.exp(-time / 0.04)
        return 0.25 * shell + 0.2 * noise * np.exp(-time / 0.06)
    high = signal.lfilter(*signal.butter(2, 6000, "high", fs=RATE), noise)
    return 0.08 * high * np.exp(-time / 0.025)


def play(*parts):
    """The sound of these parts, at `RATE`."""
    seconds = START + 4 * BARS * BEAT + 0.5
    audio = np.zeros(round(seconds * RATE), np.float32)
    for part in parts:
        if part in ("bass", "other"):
            audio += render(PARTS[part], seconds=seconds)
            continue
        for number, (onset, offset, midi, _) in enumerate(PARTS[part]):
            vowel = _VOWELS[number % len(_VOWELS)]
            sound = struck(midi) if part == "drums" else sung(midi, offset - onset, vowel)
            audio[round(onset * RATE) :][: len(sound)] += sound
    return 0.7 * audio
