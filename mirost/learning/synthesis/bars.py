"""Invented bars and bells, whose partials are no multiples of their pitch."""

from __future__ import annotations

import numpy as np

from mirost.learning.synthesis.instruments import RATE, Instrument, Sample, resampled_for_playing
from mirost.notes import midi_to_hz

_MODES = (
    (1, 2.76, 5.40, 8.93),  # a plain bar, as of a glockenspiel
    (1, 2.9, 5.6, 9.2),
    (1, 4.0, 9.9),  # a marimba's or vibraphone's
    (1, 3.0, 6.2),  # a xylophone's
    (1, 6.27),  # a tine, as of a music box
    (1, 2.0, 2.4, 3.0, 4.2),  # a small bell
)


def invent_bars(rng: np.random.Generator, name: str) -> Instrument:
    time = np.arange(3 * RATE) / RATE
    modes = np.array(_MODES[rng.integers(len(_MODES))])
    hardness, damping = rng.uniform(0.15, 0.9), 10 ** rng.uniform(-0.1, 0.9)
    click, lowest = 10 ** rng.uniform(-1.5, -0.2), 72 if modes[1] < 3 else 54
    samples = []
    for key in range(lowest, 109, 3):
        audio = click * rng.normal(size=len(time)) * np.exp(-np.minimum(time / 0.004, 30))
        for place, mode in enumerate(modes):
            hertz = midi_to_hz(key) * mode * rng.normal(1, 0.012 * bool(place))
            height = hardness**place * rng.lognormal(0, 0.5 * bool(place)) * (hertz < 0.48 * RATE)
            fading = np.minimum(damping * mode ** rng.uniform(0.3, 1.1) * time, 30)
            audio += height * np.sin(2 * np.pi * hertz * time) * np.exp(-fading)
        audio = resampled_for_playing(audio / audio[: RATE // 10].std())
        samples.append(Sample(audio, key, 0.7, 0.0, min(3, 6 / damping)))
    return Instrument(name, "bars", samples)
