"""What a guitarist's pedals and a studio's rack do to one track. Each keeps the track's RMS."""

from __future__ import annotations

import numpy as np
from scipy import fft, ndimage, signal

from mirost.learning.synthesis.instruments import RATE
from mirost.learning.synthesis.sampler import wander


def rms(sound: np.ndarray) -> float:
    return float(np.sqrt(np.mean(np.square(sound)))) + 1e-9


def _as_loud(changed: np.ndarray, sound: np.ndarray) -> np.ndarray:
    return (changed * (rms(sound) / rms(changed))).astype(np.float32)


def equalise(
    rng: np.random.Generator,
    sound: np.ndarray,
    spread: float,
    band: tuple[float, float] = (10, 1e5),
    rate: int = RATE,
) -> np.ndarray:
    """Random peaks and dips of about `spread` dB, between two steep cuts in Hz."""
    size = fft.next_fast_len(len(sound) + rate // 16, real=True)
    knots = np.geomspace(15, rate / 2, 120)
    decibels = np.interp(np.arange(120), np.linspace(0, 119, 14), rng.normal(0, spread, 14))
    gains = 10 ** (decibels / 20) / np.sqrt(1 + (band[0] / knots) ** 6 + (knots / band[1]) ** 8)
    gains = np.interp(fft.rfftfreq(size, 1 / rate), knots, gains).astype(np.float32)
    return _as_loud(fft.irfft(fft.rfft(sound, size) * gains, size)[: len(sound)], sound)


def brighten(sound: np.ndarray, amount: float) -> np.ndarray:
    """Lift the treble, by adding so much of the sound's own slope."""
    return _as_loud(sound + amount * np.diff(sound, prepend=0), sound)


def saturate(sound: np.ndarray, drive: float, bias: float = 0.0) -> np.ndarray:
    """Clip softly. A `bias` adds even harmonics."""
    return _as_loud(np.tanh(sound * (drive / rms(sound)) + bias) - np.tanh(bias), sound)


def amplify(rng: np.random.Generator, sound: np.ndarray, drive: float) -> np.ndarray:
    """An overdriven amplifier and its cabinet, at twice the rate so that little folds back."""
    pole = np.exp(-2 * np.pi * rng.uniform(60, 700) / RATE)
    tight = signal.lfilter([1, -1], [1, -pole], sound).astype(np.float32)
    clipped = saturate(signal.resample_poly(tight, 2, 1), drive, rng.uniform(0, 0.5))
    cabinet = rng.uniform(50, 120), rng.uniform(2800, 6000)
    return _as_loud(equalise(rng, signal.resample_poly(clipped, 1, 2), 3.5, cabinet), sound)


def compress(rng: np.random.Generator, sound: np.ndarray, amount: float) -> np.ndarray:
    """Take away this share of the changes in level, above a threshold."""
    blocks = np.pad(sound, (0, -len(sound) % 64)).reshape(-1, 64)
    keep = np.exp(-1 / rng.uniform(8, 50))
    power = signal.lfilter([1 - keep], [1, -keep], np.square(blocks).mean(axis=1))
    gains = (power / rms(sound) ** 2 + 10 ** rng.uniform(-1.5, 0)) ** (-amount / 2)
    smooth = np.interp(np.arange(len(sound)) / 64, np.arange(len(gains)), gains)
    return _as_loud(sound * smooth, sound)


def echo(rng: np.random.Generator, sound: np.ndarray) -> np.ndarray:
    delay, gain = round(rng.uniform(0.08, 0.5) * RATE), rng.uniform(0.05, 0.25)
    repeat, wet = ndimage.uniform_filter1d(sound, rng.integers(1, 6)), sound.copy()
    for number in range(1, 4):
        wet[number * delay :] += gain / number**2 * repeat[: max(0, len(sound) - number * delay)]
    return _as_loud(wet, sound)


def chorus(rng: np.random.Generator, sound: np.ndarray) -> np.ndarray:
    """Add a copy whose delay drifts: a flanger, a chorus or a second take, by its length."""
    samples = np.arange(len(sound))
    delay = 10 ** rng.uniform(-2.7, -1.6) * RATE
    drift = min(delay / 3, 25) * wander(rng, samples / RATE, rng.uniform(1, 6))
    copy = np.interp(samples - delay - drift, samples, sound)
    return _as_loud(sound + rng.uniform(0.3, 0.9) * copy, sound)


def tremolo(rng: np.random.Generator, sound: np.ndarray) -> np.ndarray:
    turns = np.arange(len(sound), dtype=np.float32) * (2 * np.pi * rng.uniform(3, 7.5) / RATE)
    return _as_loud(sound * (1 + rng.uniform(0.15, 0.5) * np.sin(turns)), sound)


def pedals(rng: np.random.Generator, sound: np.ndarray) -> np.ndarray:
    """Any of chorus, tremolo and echo, or none."""
    for effect, chance in ((chorus, 0.3), (tremolo, 0.12), (echo, 0.2)):
        if rng.random() < chance:
            sound = effect(rng, sound)
    return sound
