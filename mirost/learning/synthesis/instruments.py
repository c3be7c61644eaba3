"""Instruments as sets of single notes, each tuned and marked where it starts to sound."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
import soxr

from mirost.notes import midi_to_hz

RATE = 16_000
OVERSAMPLING = 2  # lets the sampler get away with linear interpolation
SUSTAINED = ("bowed", "wind", "organ", "synth", "voice")

# A recorded instrument's family, by a word in its folder's name. The first match counts.
_FAMILY_WORDS = {
    "piano": ("piano",),
    "guitar": ("guitar", "banjo", "ukulele"),
    "bowed": ("violin", "viola", "cello", "contrabass"),
    "wind": ("bassoon", "clarinet", "flute", "horn", "oboe", "sax", "trombone", "trumpet", "tuba"),
    "bass": ("bass",),
    "organ": ("organ", "harmonium", "accordion"),
    "voice": ("voice", "choir"),
    "bars": ("xylophone", "glockenspiel", "marimba", "vibraphone", "bell"),
}


@dataclass(frozen=True)
class Sample:
    """One note whose loudest tenth of a second has an RMS of 1."""

    audio: np.ndarray  # at RATE * OVERSAMPLING
    pitch: float  # measured, in MIDI numbers
    strength: float  # how hard it was played, from 0 to 1
    onset: float  # seconds into `audio`
    length: float  # seconds from the onset until it is inaudible


@dataclass(frozen=True)
class Instrument:
    name: str
    family: str  # piano, keys, bars, guitar, bass, drums, or one of SUSTAINED
    samples: list[Sample]
    recorded: bool = False

    @property
    def compass(self) -> tuple[int, int]:
        """The lowest and highest MIDI note it can play without a strained transposition."""
        pitches = [round(sample.pitch) for sample in self.samples]
        return max(21, min(pitches) - 2), min(108, max(pitches) + 3)


def prepare_sample(
    audio: np.ndarray, rate: int, midi: int | None, strength: float
) -> Sample | None:
    """Trim, level and tune a note. None if it is silent or does not sound at `midi`."""
    audio = soxr.resample(audio.astype(np.float32), rate, RATE)
    if len(audio) < RATE // 5 or np.abs(audio).max() < 1e-4:
        return None
    audio -= audio.mean()
    size = np.abs(audio)
    # Labels mark where a note sounds, which in a slow attack is well after the key goes down.
    stirs = int(np.argmax(size > 0.03 * size.max()))
    onset = stirs + int(np.argmax(size[stirs:] > 0.15 * size[stirs : stirs + RATE // 4].max()))
    lead = min(onset, RATE // 25)
    audio = audio[onset - lead :]
    tenths = audio[: len(audio) // 1600 * 1600].reshape(-1, 1600).std(axis=1)
    if not len(tenths):
        return None
    audible = int(np.flatnonzero(tenths > 0.002 * tenths.max())[-1]) + 1
    pitch = 0.0 if midi is None else _measure_pitch(audio[lead:], midi)
    if pitch is None:
        return None
    audio = resampled_for_playing(audio[: audible * 1600] / tenths.max())
    return Sample(audio, pitch, strength, lead / RATE, audible / 10 - lead / RATE)


def resampled_for_playing(audio: np.ndarray) -> np.ndarray:
    return soxr.resample(audio.astype(np.float32), RATE, RATE * OVERSAMPLING)


def _measure_pitch(audio: np.ndarray, midi: int) -> float | None:
    excerpt = audio[: RATE * 3 // 2]
    size = 1 << 16
    power = np.abs(np.fft.rfft(excerpt * np.hanning(2 * len(excerpt))[len(excerpt) :], size)) ** 2
    total = np.cumsum(power)
    hertz = np.fft.rfftfreq(size, 1 / RATE)

    def mass(pitch: np.ndarray | float, multiples: Sequence[float], width: float) -> np.ndarray:
        centres = np.multiply.outer(midi_to_hz(pitch), multiples)
        upper, lower = (np.interp(centres * (1 + side), hertz, total) for side in (width, -width))
        return upper - lower

    candidates = midi + np.linspace(-0.6, 0.6, 61)
    fit = np.sqrt(mass(candidates, [1, 2, 3, 4, 5], 0.008)).sum(axis=1)
    pitch = float(candidates[fit > 0.9 * fit.max()].mean())
    odd, even, between = (
        mass(pitch, multiples, 0.025).sum()
        for multiples in ([1, 3, 5, 7], [2, 4, 6, 8], [0.5, 1.5, 2.5])
    )
    an_octave_off = odd < 0.03 * even or between > 0.15 * (odd + even)
    return None if an_octave_off or odd + even < 0.05 * total[-1] else pitch


def load_recorded(folder: Path) -> Instrument:
    """Read a folder of single notes named like ``060_v01.ogg``: MIDI number, velocity layer."""
    paths = sorted(folder.glob("[0-9]*_v[0-9]*.*"))
    layers = sorted({path.stem.split("_v")[1] for path in paths})
    samples = []
    for path in paths:
        midi, layer = path.stem.split("_v")
        audio, rate = soundfile.read(path, always_2d=True)
        strength = (layers.index(layer) + 0.5) / len(layers)
        samples.append(prepare_sample(audio.mean(axis=1), rate, int(midi), strength))
    family = next(
        (name for name, words in _FAMILY_WORDS.items() if any(w in folder.name for w in words)),
        "keys",
    )
    return Instrument(folder.name, family, [sample for sample in samples if sample], recorded=True)
