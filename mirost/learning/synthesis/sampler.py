"""Playing a part on a sampled instrument, with a player's expression."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import signal

from mirost.learning.synthesis.instruments import (
    OVERSAMPLING,
    RATE,
    SUSTAINED,
    Instrument,
    Sample,
)
from mirost.notes import Note

_CONTROL = 80  # audio samples for each value of an envelope or pitch curve
_LOWEST_UNDAMPED_KEY = 90
_STRINGS = ("guitar", "bass", "bowed")


class Label(NamedTuple):
    """A note as it came to sound."""

    onset: float
    offset: float
    midi: int
    amplitude: float  # RMS at its loudest


def wander(rng: np.random.Generator, time: np.ndarray, speed: float) -> np.ndarray:
    """A random curve of about unit size that changes `speed` times a second."""
    knots = np.arange(time[0], time[-1] + 2 / speed, 1 / speed) - rng.uniform(0, 1 / speed)
    return np.interp(time, knots, rng.normal(size=len(knots)))


def add_at(mix: np.ndarray, sound: np.ndarray, seconds: float, rate: int = RATE) -> None:
    """Add `sound` to `mix` from `seconds` on, dropping what falls outside."""
    start = round(seconds * rate)
    first, last = max(start, 0), min(start + len(sound), len(mix))
    if last > first:
        mix[first:last] += sound[first - start : last - start]


class Player:
    """One performer's habits on one instrument."""

    def __init__(self, rng: np.random.Generator, instrument: Instrument, tuning: float) -> None:
        self.rng, self.instrument, self.tuning = rng, instrument, tuning
        family = instrument.family
        self.sustained = family in SUSTAINED
        self.expressive = self.sustained and family != "organ"
        self.pitches = np.array([sample.pitch for sample in instrument.samples])
        self.strengths = np.array([sample.strength for sample in instrument.samples])
        # Playing every key from a shifted sample makes a larger or smaller instrument.
        self.shift = rng.normal(0, 2.0) * (rng.random() < 0.6)
        self.stretch = rng.uniform(0, 0.3) if family == "piano" else 0.0
        self.intonation = rng.normal(0, 0.025 if family == "piano" else 0.05, 128)
        self.voicing = rng.normal(0, 1.5, 128) + rng.normal(-0.08, 0.1) * (np.arange(128) - 60)
        self.dynamics = rng.uniform(20, 40)  # dB for a tenfold velocity
        self.release = rng.uniform(0.015, 0.06) if self.sustained else rng.uniform(0.02, 0.1)
        self.vibrato = rng.uniform(0.05, 0.35) * (rng.random() < (0.6 if self.expressive else 0))
        if self.expressive and rng.random() < 0.12:
            self.vibrato = rng.uniform(0.35, 0.9)
        # A fretted or bowed string can slide or bend into a note.
        self.slides = rng.uniform(0, 0.3) * (family in _STRINGS and rng.random() < 0.25)
        self.legato = rng.uniform(0, 1) if self.expressive else 0.0
        self.mellow = rng.uniform(0, 1) * (rng.random() < 0.6)

    def play(self, notes: list[Note], mix: np.ndarray, gain: float) -> list[Label]:
        """Add the notes to `mix`, and say how each came out."""
        labels = []
        for note in notes:
            sample = self._choose(note)
            pitch = note.midi + self.tuning + self.intonation[note.midi]
            pitch += self.stretch * ((note.midi - 62) / 44) ** 3
            pitch += self.rng.normal(0, 0.08) * self.expressive
            speed = 2 ** ((pitch - sample.pitch) / 12)
            slurred = self.rng.random() < self.legato and sample.length > 1.5
            start = sample.onset + self.rng.uniform(0.15, 0.5) if slurred else 0.0
            lead = 0.015 if slurred else sample.onset / speed
            room = (sample.onset + sample.length - start) / speed - lead
            held = min(note.offset - note.onset, max(room - 0.15, 0.06))
            decibels = self.dynamics * np.log10(note.velocity / 127) + self.voicing[note.midi]
            amplitude = gain * 10 ** (decibels / 20)
            time = np.arange(-lead, min(held + 6 * self._release(note), room), _CONTROL / RATE)
            if len(time) < 2:
                continue
            sound = self._read(sample, start, speed, time)
            envelope = amplitude * self._envelope(note, time, held, slurred)
            sound *= _upsample(envelope)
            if self.mellow:
                cutoff = 300 + 4000 * (note.velocity / 127) ** 2 / self.mellow
                pole = np.float32(np.exp(-2 * np.pi * cutoff / RATE))
                sound = signal.lfilter([1 - pole], [np.float32(1), -pole], sound)
            if self.expressive:  # the timbre of a held note is never still
                dull = signal.lfilter([np.float32(0.25)], np.array([1, -0.75], "f"), sound)
                sound += (dull - sound) * _upsample((0.4 * wander(self.rng, time, 3)).clip(-0.6, 1))
            add_at(mix, sound, note.onset - lead)
            labels.append(Label(note.onset, note.onset + held, note.midi, amplitude))
        return labels

    def _choose(self, note: Note) -> Sample:
        distance = np.abs(self.pitches - note.midi - self.shift)
        distance += 6 * np.abs(self.strengths - note.velocity / 127)
        return self.instrument.samples[np.argmin(distance + self.rng.random(len(distance)))]

    def _release(self, note: Note) -> float:
        if self.instrument.family == "piano" and note.midi >= _LOWEST_UNDAMPED_KEY:
            return 0.3
        return float(self.release * 2 ** ((60 - note.midi) / 40))

    def _read(self, sample: Sample, start: float, speed: float, time: np.ndarray) -> np.ndarray:
        count = (len(time) - 1) * _CONTROL
        rng = self.rng
        sliding = time[-1] > 0.5 and rng.random() < self.slides
        if self.expressive or sliding:
            width = self.vibrato if self.expressive else rng.uniform(0, 0.4)
            depth = width * rng.uniform(0.4, 1.2) * np.clip(time / 0.25, 0, 1)
            bend = depth * np.sin(2 * np.pi * rng.uniform(4.5, 7) * time + rng.uniform(0, 7))
            bend += 0.04 * wander(rng, time, 4)
            bend += rng.normal(-0.05, 0.2) * np.exp(-np.maximum(time, 0) / 0.05)
            bend -= sliding * rng.uniform(0.5, 2) * np.exp(-np.maximum(time, 0) / 0.05)
            steps = np.repeat(2 ** (bend[:-1] / 12), _CONTROL)
            position = np.cumsum(steps * (speed * OVERSAMPLING))
        else:
            position = np.arange(count) * (speed * OVERSAMPLING)
        whole = position.astype(np.intp)
        audio = sample.audio[round(start * RATE * OVERSAMPLING) :]
        before, after = audio.take(whole, mode="clip"), audio[1:].take(whole, mode="clip")
        return before + (after - before) * (position - whole).astype(np.float32)

    def _envelope(self, note: Note, time: np.ndarray, held: float, slurred: bool) -> np.ndarray:
        envelope = np.exp(-np.maximum(time - held, 0) / self._release(note))
        envelope *= np.clip((time[-1] - time) / 0.05, 0, 1)
        if slurred:
            envelope *= np.clip((time - time[0]) / self.rng.uniform(0.03, 0.1), 0, 1)
        if self.expressive:
            envelope *= 10 ** (self.rng.uniform(0.5, 3.5) * wander(self.rng, time, 3) / 20)
        elif not self.sustained:
            envelope *= np.exp(-np.maximum(time, 0) * self.rng.uniform(-0.1, 0.4))
        return envelope


def _upsample(curve: np.ndarray) -> np.ndarray:
    curve = curve.astype(np.float32)
    ramp = np.arange(_CONTROL, dtype=np.float32) / _CONTROL
    return (curve[:-1, None] + np.diff(curve)[:, None] * ramp).ravel()
