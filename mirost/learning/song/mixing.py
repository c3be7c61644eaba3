"""A studio's desk: tracks with their labels go in, and a mastered song comes out."""

from __future__ import annotations

import numpy as np
from scipy import fft

from mirost.frontends.song import Song
from mirost.learning.synthesis import effects, recording
from mirost.learning.synthesis.instruments import RATE as NARROW
from mirost.learning.synthesis.sampler import Label

RATE = Song.rate


class Desk:
    """`labels` has a list for each part. A part whose notes are not all known is taken out."""

    def __init__(self, rng: np.random.Generator, count: int) -> None:
        self.rng = rng
        self.dry, self.send = np.zeros((2, count), np.float32)
        self.labels: dict[str, list[Label]] = {"voice": [], "bass": [], "drums": []}

    def add(self, sound: np.ndarray, decibels: float, reverb: float) -> float:
        """Set a track to this level where it plays, and give the gain that that took."""
        if len(sound) < len(self.dry):
            sound = self._widen(sound)
        power = np.square(sound[: len(sound) // 2400 * 2400]).reshape(-1, 2400).mean(axis=1)
        if power.max() < 1e-12:
            return 1.0
        gain = float(10 ** (decibels / 20) / np.sqrt(power[power > power.max() / 100].mean()))
        self.dry += gain * sound
        self.send += gain * reverb * sound
        return gain

    def add_part(
        self, part: str, track: tuple[np.ndarray, list[Label]], decibels: float, reverb: float
    ) -> None:
        gain = self.add(track[0], decibels, reverb)
        self.labels[part] = [one._replace(amplitude=one.amplitude * gain) for one in track[1]]

    def master(self) -> tuple[np.ndarray, dict[str, list[Label]]]:
        rng, size = self.rng, fft.next_fast_len(len(self.dry) + 3 * RATE, real=True)
        hall = recording.room(rng, (0, 1), RATE)
        hall[0] = 0
        wet = fft.irfft(fft.rfft(self.send, size) * fft.rfft(hall, size), size)
        mix = self.dry + wet[: len(self.dry)]
        mix += 10 ** (-rng.triangular(25, 55, 70) / 20) * recording.noise(rng, len(mix))
        highest = rng.uniform(4000, 9000) if rng.random() < 0.12 else 1e5
        mix = effects.equalise(rng, mix, rng.uniform(1, 3), (rng.uniform(10, 60), highest), RATE)
        if rng.random() < 0.6:
            mix = effects.compress(rng, mix, rng.uniform(0.1, 0.6))
        mix = effects.saturate(mix, rng.uniform(0.03, 0.45))  # the limiter
        gain = 0.7 / float(np.abs(mix).max())
        if rng.random() < 0.25:
            self._stop(mix)
        mix *= gain
        if rng.random() < 0.08:
            mix = recording.through_codec(rng, mix, RATE)
        return mix, {
            part: [label._replace(amplitude=label.amplitude * gain) for label in labels]
            for part, labels in self.labels.items()
        }

    def _stop(self, mix: np.ndarray) -> None:
        """Cut a silence into the mix, as at a break, or before and after a song."""
        rng, seconds = self.rng, len(mix) / RATE
        # The music comes back on a note, since a sound that is cut into has an attack of its own.
        entries = [one.onset for one in self.labels.get("drums") or self.labels["voice"]]
        end = rng.choice([*(time for time in entries if 0.5 < time < seconds), seconds]) - 0.004
        start = max(0.0, end - rng.uniform(0.3, 3.5))
        fade = np.clip((start - np.arange(round(end * RATE)) / RATE) / rng.uniform(0.01, 0.2), 0, 1)
        mix[: len(fade)] *= np.maximum(fade, rng.choice([0, 0, 1e-4, 3e-3]))
        last = start - 0.03  # later notes are faded too much to be heard
        for part, labels in self.labels.items():
            before = [one._replace(offset=min(one.offset, start)) for one in labels]
            held = 0.0 if part == "drums" else 0.1  # seconds of a note that must be left
            after = [
                one._replace(onset=max(one.onset, end))
                for one in labels
                if one.onset > end - 0.02 or (held and one.offset > end + held)
            ]
            self.labels[part] = [one for one in before if one.onset < last] + after

    def _widen(self, sound: np.ndarray) -> np.ndarray:
        """Raise the rate, and mirror the top octave above it, lest only drums sound there."""
        spectrum = fft.rfft(sound.astype(np.float32)) * (RATE / NARROW)
        top = len(spectrum) * 15 // 16
        above = spectrum[top::-1][: len(self.dry) // 2 + 1 - top].conj()
        fade = np.geomspace(1, self.rng.uniform(0.03, 0.4), len(above), dtype=np.float32)
        return fft.irfft(np.r_[spectrum[:top], above * fade * self.rng.uniform(0.3, 1.2)])
