"""A plain synthesiser, in which each part can be told from the others."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterator

import numpy as np

from mirost.notes import Notes, midi_to_hz
from mirost.notes.beats import Beats
from mirost.notes.bends import bend_at
from mirost.notes.parts import DRUMS, KIT

RATE = 44_100

# The heights of the partials, and the share of a note that stays, so that its end can be heard.
_PLUCKED = (1, 0.45, 0.25, 0.12, 0.06), 0.35
_TIMBRES = {
    "voice": ((0.7, 0.03, 0.45, 0.03, 0.3, 0.02, 0.12), 0.7),
    "bass": ((0.8, 0.6, 0.4, 0.3, 0.25, 0.2, 0.15, 0.1), 0.5),
}
# The Hz of a drum's tone, the band of its noise, the noise's share, and the seconds of its decay.
_DRUMS = {
    "kick": (55, (40, 3000), 0.1, 0.07),
    "snare": (190, (1000, 8000), 0.65, 0.06),
    "hihat": (0, (7000, 16_000), 0.4, 0.025),
    "tom": (110, (100, 2000), 0.1, 0.12),
    "cymbal": (0, (4000, 14_000), 0.35, 0.3),
}
_OPEN_HIHAT, _BLOCK = 46, (800, (1000, 4000), 0.2, 0.025)  # any other drum is a wood block
_ATTACK, _DECAY, _RELEASE = 0.004, 0.25, 0.03  # seconds
_TABLE = 1 << 14  # samples of one period
_CONTROL = 64  # samples for each value of a bend
_LONGEST_HIT = 2 * RATE


def play(notes: Notes, first: int, count: int) -> np.ndarray:
    """`count` samples of the notes, from the sample `first` on."""
    sound = np.zeros(count, np.float32)
    starts = np.rint(notes.onset * RATE).astype(int) - first
    ends = np.rint((notes.offset + _RELEASE) * RATE).astype(int) - first
    for n in np.flatnonzero((starts < count) & (np.maximum(ends, starts + _LONGEST_HIT) > 0)):
        part = "" if notes.part is None else notes.part[n]
        hit = _hit(int(notes.midi[n])) if part == DRUMS else None
        length = ends[n] - starts[n] if hit is None else len(hit)
        if len(age := np.arange(max(-starts[n], 0), min(length, count - starts[n]))):
            wave = _tone(notes, int(n), part, age, length) if hit is None else hit[age]
            sound[starts[n] + age[0] :][: len(age)] += float(notes.velocity[n] / 127) ** 2 * wave
    return sound


def energies(notes: Notes) -> Iterator[float]:
    """The sum of squares of each note's samples, without playing it."""
    for n, (onset, offset, midi, velocity) in enumerate(notes):
        if (part := "" if notes.part is None else notes.part[n]) == DRUMS:
            energy = float(_hit(midi) @ _hit(midi))
        else:
            (partials, stays), held = _TIMBRES.get(part, _PLUCKED), offset - onset
            fading = 2 * stays * (1 - stays) * -math.expm1(-held / _DECAY)
            fading += (1 - stays) ** 2 / 2 * -math.expm1(-2 * held / _DECAY)
            energy = RATE * (stays**2 * held + _DECAY * fading) * math.hypot(*partials) ** 2 / 2
        yield (velocity / 127) ** 4 * energy


def clicks(beats: Beats, first: int, count: int) -> np.ndarray:
    """`count` samples of a metronome from the sample `first` on. Downbeats are higher."""
    sound, time = np.zeros(count, np.float32), np.arange(RATE // 25) / RATE
    starts = np.rint(beats.time * RATE).astype(int) - first
    for n in np.flatnonzero((starts < count) & (starts > -len(time))):
        hertz, height = (2000, 1.0) if beats.number[n] == 1 else (1300, 0.6)
        click = height * np.sin(2 * np.pi * hertz * time) * np.exp(time / -0.007)
        heard = click[max(-starts[n], 0) : count - starts[n]]
        sound[max(starts[n], 0) :][: len(heard)] += heard
    return sound


def _tone(notes: Notes, row: int, part: str, age: np.ndarray, length: int) -> np.ndarray:
    (partials, stays), hertz = _TIMBRES.get(part, _PLUCKED), float(midi_to_hz(notes.midi[row]))
    travelled = age
    if notes.bend is not None and len(notes.bend[row]):
        knots = np.arange(0, age[-1] + 2 * _CONTROL, _CONTROL)
        speeds = 2 ** (bend_at(notes, row, (knots[:-1] + _CONTROL / 2) / RATE) / 12)
        travelled = np.interp(age, knots, np.r_[0, _CONTROL * np.cumsum(speeds)])
    phase = (travelled * (hertz * _TABLE / RATE)).astype(int) & (_TABLE - 1)
    time = age.astype(np.float32) / RATE
    envelope = stays + (1 - stays) * np.exp(time / -_DECAY)
    envelope *= np.minimum(time / _ATTACK, (float(length) / RATE - time) / _RELEASE).clip(0, 1)
    return envelope * _period(partials[: int(RATE / 2 / hertz)])[phase]


@functools.cache
def _period(partials: tuple[float, ...]) -> np.ndarray:
    turns = np.outer(np.arange(1, len(partials) + 1), np.arange(_TABLE) / _TABLE)
    return (partials @ np.sin(2 * np.pi * turns)).astype(np.float32)


@functools.cache
def _hit(key: int) -> np.ndarray:
    kind = next((name for name, keys in KIT.items() if key in keys), "")
    hertz, (low, high), share, decay = _DRUMS.get(kind, _BLOCK)
    decay *= 5 if key == _OPEN_HIHAT else 1
    time = np.arange(round(6 * decay * RATE)) / RATE
    axis = np.fft.rfftfreq(len(time), 1 / RATE)
    white = np.fft.rfft(np.random.default_rng(key).normal(size=len(time)))
    noise = np.fft.irfft(white * ((axis > low) & (axis < high)), len(time))
    # A skin starts an octave high, and sinks at once.
    tone = np.sin(2 * np.pi * hertz * (time - 0.015 * np.expm1(time / -0.015)))
    wave = 1.5 * (1 - share) * tone + share * noise / noise.std()
    return (wave * np.exp(time / -decay)).astype(np.float32)
