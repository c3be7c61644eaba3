"""What the pedal does to a piano's sound: notes ring on, free strings answer, dampers thud."""

from __future__ import annotations

import numpy as np
from scipy import signal

from mirost.learning.pedal.playing import Passage
from mirost.learning.synthesis import recording, scores
from mirost.learning.synthesis.instruments import RATE, Instrument
from mirost.learning.synthesis.sampler import Player, add_at
from mirost.notes import midi_to_hz

_RING = 3 * RATE  # samples of the free strings' answer


def free_strings(rng: np.random.Generator) -> np.ndarray:
    """The impulse response of all strings with their dampers off, of unit energy."""
    order = np.arange(1, 13)
    hertz = (midi_to_hz(np.arange(21, 90))[:, None] * order * (1 + 1e-4 * order**2)).ravel()
    hertz = hertz[hertz < 5000] * rng.normal(1, 0.001, np.sum(hertz < 5000))
    time = np.arange(_RING) / RATE
    answer = np.zeros(_RING)
    for low, high in ((0, 300), (300, 900), (900, 2000), (2000, 5000)):
        lines = np.zeros(_RING // 2 + 1, complex)
        bins = np.rint(hertz[(hertz >= low) & (hertz < high)] * _RING / RATE).astype(int)
        lines[bins] = rng.normal(size=len(bins)) + 1j * rng.normal(size=len(bins))
        answer += np.fft.irfft(lines) * np.exp(-time * rng.uniform(0.7, 1.5) * (1 + high / 2000))
    return (answer / np.linalg.norm(answer)).astype(np.float32)


def perform(
    rng: np.random.Generator, instrument: Instrument, passage: Passage, seconds: float
) -> np.ndarray:
    """A recording of the passage, at `RATE`."""
    # The dampers meet the strings a little after the pedal has passed its middle, or before.
    spans = passage.pedal + np.array([rng.uniform(-0.03, 0.01), rng.uniform(-0.02, 0.03)])
    spans = spans[(spans[:, 1] > -1) & (spans[:, 0] < seconds)]
    sounding = []
    for note in passage.keys:
        ups = spans[(spans[:, 0] < note.offset + 0.03) & (spans[:, 1] > note.offset), 1]
        sounding.append(note._replace(offset=float(ups.max(initial=note.offset))))
    dry = np.zeros(round(seconds * RATE), np.float32)
    player = Player(rng, instrument, tuning=0.0)
    player.play(scores.fit_compass(sounding, *instrument.compass), dry, 1.0)
    return recording.record(rng, dry + _resonance(rng, dry, spans.clip(0, seconds)))[0]


def _resonance(rng: np.random.Generator, dry: np.ndarray, spans: np.ndarray) -> np.ndarray:
    # Either may be too faint to hear, as on a digital piano.
    strings = free_strings(rng) * 10 ** (rng.uniform(-30, -8) / 20)
    noise = dry.std() * 10 ** (rng.uniform(-50, -15) / 20)
    damping = rng.uniform(0.03, 0.1) * RATE
    wet = np.zeros_like(dry)
    for down, up in spans:
        if len(drive := dry[round(down * RATE) : round(up * RATE)].copy()):
            add_at(drive, 5 * noise * _thud(rng, 0.6), 0)  # the dampers brush the strings
            ring = signal.fftconvolve(drive, strings)[: len(drive) + RATE // 2]
            ring[len(drive) :] *= np.exp(-np.arange(RATE // 2) / damping)
            add_at(wet, ring, down)
            for time in (down, up):
                add_at(wet, noise * rng.lognormal(0, 0.6) * _thud(rng, 0.97), time)
    return wet


def _thud(rng: np.random.Generator, dullness: float) -> np.ndarray:
    thud = signal.lfilter([1], np.poly([dullness, dullness]), rng.normal(size=RATE // 4))
    return thud / thud.std() * np.exp(-np.arange(len(thud)) / (rng.uniform(0.02, 0.07) * RATE))
