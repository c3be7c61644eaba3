"""A subtractive synthesiser, for leads, pads, organ stops, basses and whistling."""

from __future__ import annotations

import numpy as np

from mirost.learning.synthesis.instruments import RATE
from mirost.learning.synthesis.intonation import pitch_curve
from mirost.learning.synthesis.sampler import Label, add_at, wander
from mirost.notes import Note, midi_to_hz

_TABLE = 2048  # samples in one period


class Patch:
    """One sound of a `kind`: lead, pad, organ, bass or sub."""

    def __init__(self, rng: np.random.Generator, kind: str, tuning: float) -> None:
        self.rng, self.tuning = rng, tuning
        order = np.arange(1, 200)
        self.heights = np.sin(np.pi * order * rng.choice([0.5, rng.uniform(0.1, 0.5)])) / order
        if rng.random() < 0.55:
            self.heights = 1 / order
        if kind == "organ":
            self.heights = np.isin(order, (1, 2, 3, 4, 5, 6, 8)) * rng.random(len(order)) ** 2
            self.heights[0] = rng.uniform(0.5, 1)
        if kind == "sub":
            self.heights = rng.uniform(0, 0.25) ** (order - 1.0)
        self.cutoff = 10 ** (rng.uniform(2.2, 3.2) if kind == "bass" else rng.uniform(2.8, 3.8))
        self.sweep = rng.uniform(0, 4) * (kind != "organ" and rng.random() < 0.6)
        self.resonance = rng.uniform(0.3, 1.4)
        self.attack = rng.uniform(0.03, 0.2) if kind == "pad" else 10 ** rng.uniform(-2.8, -1.8)
        self.release = rng.uniform(0.05, 0.25) if kind == "pad" else rng.uniform(0.005, 0.04)
        self.decay = rng.uniform(0, 3) * (kind in ("lead", "bass", "sub") and rng.random() < 0.6)
        self.detune = rng.uniform(0.03, 0.18) * (kind != "sub" and rng.random() < 0.5)
        self.vibrato = rng.uniform(0.05, 0.5) * (kind in ("lead", "organ") and rng.random() < 0.4)
        self.glide = rng.uniform(0.01, 0.04) * (kind not in ("pad", "organ") and rng.random() < 0.3)
        self.thump = rng.uniform(0, 14) * (kind == "sub" and rng.random() < 0.5)  # as an 808 has

    def play(self, notes: list[Note], mix: np.ndarray, gain: float) -> list[Label]:
        """Add the notes to `mix`, and say how each came out."""
        labels, last = [], None
        for note in notes:
            held = min(note.offset - note.onset, 4 / max(self.decay, 0.5))
            time = np.arange(round((held + 5 * self.release) * RATE), dtype=np.float32) / RATE
            bend = self.thump * np.exp(-np.minimum(time / 0.015, 30))
            bend += self.vibrato * np.sin(36 * time) * np.minimum(time / 0.3, 1)
            if self.glide and last and abs(note.onset - last.offset) < 0.05:
                bend += (last.midi - note.midi) * np.exp(-np.minimum(time / self.glide, 30))
            hertz = float(midi_to_hz(note.midi + self.tuning))
            cycles = np.cumsum(np.exp2(bend / 12), dtype=float) * (hertz / RATE)
            bright, dull = (self._period(hertz, self.cutoff * k) for k in (1 + self.sweep, 1))
            tone = np.zeros_like(time)
            for side in (-1, 1) if self.detune else (0,):
                phase = cycles * 2 ** (side * self.detune / 12) + side * self.rng.random()
                index = (phase * _TABLE).astype(np.intp) % _TABLE
                tone += (1 - 0.3 * side) * (dull[index] + (bright - dull)[index] / (1 + 12 * time))
            fading = self.decay * time + (time - held).clip(0) / self.release
            amplitude = gain * (note.velocity / 127) ** 1.3
            tone *= amplitude * np.minimum(time / self.attack, 1) * np.exp(-fading)
            add_at(mix, tone, note.onset - 0.15 * self.attack)
            labels.append(Label(note.onset, note.onset + held, note.midi, amplitude))
            last = note
        return labels

    def _period(self, hertz: float, cutoff: float) -> np.ndarray:
        heights = self.heights[: max(1, int(0.45 * RATE / hertz))]
        ratio = hertz * np.arange(1, len(heights) + 1) / max(cutoff, 1.5 * hertz)
        filtered = heights / (1 - ratio**2 + 1j * self.resonance * ratio)
        wave = np.fft.irfft(np.r_[0, -1j * filtered], _TABLE)
        return (wave / wave.std()).astype(np.float32)


def whistle(
    rng: np.random.Generator, notes: list[Note], count: int, tuning: float
) -> tuple[np.ndarray, list[Label]]:
    """`count` samples of a nearly pure tone, moved as loosely as a voice."""
    if not notes:
        return np.zeros(count, np.float32), []
    control = np.arange(0, count / RATE + 0.01, 0.005)
    pitch = pitch_curve(rng, notes, control, rng.uniform(0.3, 0.8)) + tuning
    level = np.zeros(len(control))
    for note in notes:
        ramp = [note.onset - 0.01, note.onset + 0.03, note.offset - 0.02, note.offset + 0.02]
        level += np.interp(control, np.maximum.accumulate(ramp), [0, 1, rng.uniform(0.5, 1), 0])
    level *= 10 ** (0.12 * wander(rng, control, 8))
    time = np.arange(count) / RATE
    turns = 2 * np.pi * np.cumsum(np.interp(time, control, midi_to_hz(pitch))) / RATE
    tone = np.sin(turns) * (1 + 0.08 * wander(rng, time, 300)) + 0.02 * np.sin(2 * turns)
    tone += rng.uniform(0, 0.05) * rng.normal(size=count)
    audio = (np.interp(time, control, level) * tone).astype(np.float32)
    return audio, [Label(*note[:3], 0.7) for note in notes]
