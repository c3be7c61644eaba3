"""What lies between a performance and a file: room, microphone, noise and codec."""

from __future__ import annotations

import io

import numpy as np
import soundfile
from scipy import fft

from mirost.learning.synthesis.instruments import RATE, Instrument
from mirost.learning.synthesis.sampler import add_at, wander


def record(
    rng: np.random.Generator, sound: np.ndarray, in_a_room: float = 0.85
) -> tuple[np.ndarray, float]:
    """Give `sound` as some recording would hold it, and the gain it met on the way."""
    size = fft.next_fast_len(len(sound) + 3 * RATE, real=True)
    spectrum = fft.rfft(sound, size) * _microphone(rng, size)
    if rng.random() < in_a_room:
        spectrum *= fft.rfft(room(rng), size)
    audio = fft.irfft(spectrum, size)[: len(sound)]
    if not audio.any():
        return audio, 1.0
    audio /= audio.std()
    if rng.random() < 0.1:
        drive = rng.uniform(0.1, 0.5)
        audio = np.tanh(drive * audio) / drive
    if rng.random() < 0.85:
        audio += 10 ** (-rng.triangular(10, 45, 65) / 20) * noise(rng, len(audio))
    audio *= 0.5 / np.abs(audio).max()
    if rng.random() < 0.14:
        audio = through_codec(rng, audio, RATE)
    return audio, float(audio.std() / sound.std())


def noise(rng: np.random.Generator, count: int) -> np.ndarray:
    """Hiss or rumble of unit RMS, at times with mains hum and with knocks."""
    hertz = fft.rfftfreq(count, 1 / RATE).astype(np.float32)
    colour = (hertz + 20) ** -max(0.0, rng.uniform(-0.2, 1.1))
    audio = fft.irfft(fft.rfft(rng.standard_normal(count, np.float32)) * colour, count)
    audio /= audio.std()
    time = np.arange(count, dtype=np.float32) / RATE
    if rng.random() < 0.25:
        mains = float(rng.choice([50, 60]))
        hum = 10 ** rng.uniform(0, 1.5)
        for order in range(1, rng.integers(2, 10)):
            audio += rng.exponential(hum) / order * np.sin(2 * np.pi * mains * order * time)
    if rng.random() < 0.2:
        audio *= 10 ** (wander(rng, time, rng.uniform(0.5, 6)) * 0.3)
    for _ in range(rng.integers(12) * (rng.random() < 0.4)):
        knock = np.convolve(rng.normal(size=2400), np.hanning(rng.integers(3, 120)), "same")
        knock *= np.exp(-time[:2400] / rng.uniform(0.003, 0.04)) / knock.std()
        add_at(audio, rng.exponential(8) * knock, rng.uniform(0, time[-1]))
    return audio / audio.std()


def drum(rng: np.random.Generator, kit: Instrument, mix: np.ndarray, gain: float) -> None:
    """Add a beat to `mix`. Drums have no labels: they must give no notes."""
    step = rng.uniform(0.11, 0.3)
    for place in rng.permutation(len(kit.samples))[: rng.integers(2, 7)]:
        hit = kit.samples[place].audio[::2] * (gain * rng.uniform(0.2, 1))
        pattern = rng.random(8) < rng.uniform(0.15, 0.6)
        for beat in range(int(len(mix) / RATE / step)):
            if pattern[beat % 8]:
                add_at(mix, hit * rng.uniform(0.6, 1), beat * step)


def room(
    rng: np.random.Generator, dryness: tuple[float, float] = (-4, 18), rate: int = RATE
) -> np.ndarray:
    """An impulse response whose direct sound is so many dB above its reverberation."""
    seconds = np.exp(rng.uniform(np.log(0.2), np.log(3.3)))
    time = np.arange(int(min(seconds, 2.9) * rate), dtype=np.float32) / rate
    white = rng.standard_normal(len(time), np.float32)
    low = np.convolve(white, np.hanning(12) / 2.5, "same")
    tail = low * np.exp(-6.9 * time / seconds) + white * np.exp(
        -rng.uniform(9, 20) * time / seconds
    )
    tail *= np.clip((time - 0.002) / rng.uniform(0.003, 0.04), 0, 1)
    response = tail * (10 ** (-rng.uniform(*dryness) / 20) / np.linalg.norm(tail))
    response[rng.integers(10, 500, 6)] += rng.normal(0, 0.18, 6)
    response[0] = 1
    return np.asarray(response, dtype=np.float32)


def _microphone(rng: np.random.Generator, size: int) -> np.ndarray:
    hertz = fft.rfftfreq(size, 1 / RATE).astype(np.float32) + 1
    knots = np.linspace(np.log(30), np.log(RATE / 2), 12)
    decibels = rng.normal(0, rng.uniform(1, 4.5), 12) + rng.normal(-0.5, 2) * (knots - 6.5)
    gains = np.interp(np.log(hertz), knots, 10 ** (decibels / 20)).astype(np.float32)
    if rng.random() < 0.4:
        gains /= 1 + (rng.uniform(30, 170) / hertz) ** 2
    if rng.random() < 0.3:
        gains /= 1 + (hertz / rng.uniform(3000, 7500)) ** int(rng.choice([4, 24]))
    return gains


def through_codec(rng: np.random.Generator, audio: np.ndarray, rate: int) -> np.ndarray:
    """The sound after Vorbis or Opus at a low bit rate."""
    stream, level = io.BytesIO(), rng.uniform(0.6, 1.0)
    codec: dict[str, str | float] = {"compression_level": level}
    if rng.random() < 0.4:
        codec = {"subtype": "OPUS", "compression_level": 0.85 + level / 8}
    soundfile.write(stream, audio, rate, format="OGG", **codec)
    stream.seek(0)
    return soundfile.read(stream, dtype="float32")[0]
