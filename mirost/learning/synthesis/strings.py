"""Invented struck and plucked strings, so that the model meets more pianos than were recorded."""

from __future__ import annotations

import numpy as np
from scipy import signal

from mirost.learning.synthesis.instruments import RATE, Instrument, prepare_sample
from mirost.notes import midi_to_hz

_KEYS = {"piano": range(22, 109, 3), "guitar": range(39, 88, 3), "bass": range(25, 62, 3)}


def invent_strings(rng: np.random.Generator, family: str, name: str) -> Instrument:
    """A piano, guitar or bass with random stiffness, damping, point of attack and body."""
    piano = family == "piano"
    time = np.arange(4 * RATE, dtype=np.float32) / RATE
    stiffness = 10 ** rng.uniform(-3.8, -3.2) if piano else 10 ** rng.uniform(-5.2, -4)
    point = rng.uniform(0.1, 0.14) if piano else rng.uniform(0.08, 0.3)
    slope, brightness = rng.uniform(0.3, 1.3), rng.uniform(700, 2500)
    damping, treble_damping = rng.uniform(0.5, 1.6), rng.uniform(0.3, 2.0)
    body_cutoff, knock = rng.uniform(60, 200), 10 ** rng.uniform(-1.3, -0.3)
    samples = []
    for key in _KEYS[family]:
        strength = rng.uniform(0.15, 0.9)
        order = np.arange(1, 51)
        stretch = stiffness * max(0.4, 2 ** ((key - 60) / 8.5)) if piano else stiffness
        hertz = midi_to_hz(key) * order * np.sqrt((1 + stretch * order**2) / (1 + stretch))
        order, hertz = order[hertz < 0.48 * RATE], hertz[hertz < 0.48 * RATE]
        heights = (np.abs(np.sin(np.pi * order * point)) + 0.05) / order**slope
        heights /= 1 + (hertz / (brightness * (0.4 + 1.5 * strength))) ** 2
        heights /= 1 + (body_cutoff / hertz) ** 3
        heights *= 10 ** (rng.normal(0, 4, len(order)) / 20)
        decays = damping * 2 ** ((key - 55) / 22) + treble_damping * (hertz / 1200) ** 1.5
        audio = np.zeros_like(time)
        # A prompt sound and a slightly mistuned aftersound make each partial beat.
        for height, speed, spread in ((1.0, 2.0, 0.0), (rng.uniform(0.15, 0.5), 0.45, 6e-4)):
            turns = 2 * np.pi * hertz * (1 + rng.normal(0, spread, len(order)))
            rates = speed * decays * rng.lognormal(0, 0.35, len(order))
            phases = rng.uniform(0, 2 * np.pi, (len(order), 1)).astype(np.float32)
            waves = np.sin(turns.astype(np.float32)[:, None] * time + phases)
            waves *= np.exp(-np.minimum(rates.astype(np.float32)[:, None] * time, 30))
            audio += (height * heights).astype(np.float32) @ waves
        audio *= 1 - np.exp(-time / rng.uniform(0.001, 0.004))
        thud = signal.lfilter([0.2], [1, -1.6, 0.64], rng.normal(size=len(time)))
        thud *= np.exp(-time / rng.uniform(0.015, 0.07)) / thud.std()
        audio += knock * 2 ** ((key - 75) / 20) * audio[:1600].std() * thud
        samples.append(prepare_sample(audio, RATE, key, strength))
    return Instrument(name, family, [sample for sample in samples if sample])
