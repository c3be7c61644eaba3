"""Recordings of a real singer, moved to other keys and other throats."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soxr
from scipy import fft, ndimage, signal

from mirost.api.saved import read_notes
from mirost.learning.synthesis.instruments import RATE
from mirost.learning.synthesis.melodies import Harmony
from mirost.learning.synthesis.sampler import Label
from mirost.notes import Notes, midi_to_hz
from mirost.readers.audio import Audio

_SEMITONES = np.arange(-4, 12)  # by which a take may be moved, as a tape is by its speed
_SIZE = 512  # samples in a window for the formants


@dataclass(frozen=True)
class Take:
    """One unaccompanied song at `RATE`, with its notes."""

    audio: np.ndarray
    notes: Notes

    @classmethod
    def load(cls, audio: Path, notes: Path) -> Take:
        return cls(Audio()(audio).samples(RATE), read_notes(notes))

    def passage(
        self, rng: np.random.Generator, count: int, tuning: float, harmony: Harmony | None = None
    ) -> tuple[np.ndarray, list[Label]]:
        """`count` samples from anywhere, in a key that suits the `harmony` if there is one."""
        semitones = self._transposition(rng, harmony)
        speed = 2 ** ((semitones + tuning) / 12)
        needed = round(count * speed)
        first = int(rng.integers(max(1, len(self.audio) - needed)))
        sound = soxr.resample(self.audio[first : first + needed], RATE * speed, RATE, "MQ")[:count]
        sound = np.pad(sound, (0, count - len(sound)))
        if rng.random() < 0.7:  # a higher voice has formants that are only a little higher
            wanted = 2 ** (semitones / 50 + rng.normal(0, 0.07))
            pitch = float(midi_to_hz(np.median(self.notes.midi) + semitones))
            sound = _move_formants(sound, wanted / speed, pitch)
        sound *= 0.3 / (sound.std() + 1e-6)
        labels = []
        for note in self.notes:
            onset, offset = ((time - first / RATE) / speed for time in (note.onset, note.offset))
            if offset > 0 and onset < count / RATE:
                vowel = sound[int(max(0, onset) * RATE) :][: RATE // 10]
                labels.append(Label(onset, offset, note.midi + semitones, float(vowel.std())))
        return sound, labels

    def _transposition(self, rng: np.random.Generator, harmony: Harmony | None) -> int:
        odds = np.exp(-(((_SEMITONES - 2) / 8) ** 2))
        if harmony is not None:
            scale = np.mean([harmony(time) for time in range(8)], axis=0) + 0.02
            misfit = np.log(scale[(self.notes.midi + _SEMITONES[:, None]) % 12]).mean(axis=1)
            odds *= np.exp(3 * misfit)
        return int(rng.choice(_SEMITONES, p=odds / odds.sum()))


def _move_formants(sound: np.ndarray, ratio: float, pitch: float) -> np.ndarray:
    """Stretch the spectral envelope by `ratio`, and leave the partials of about `pitch` Hz."""
    spectra = signal.stft(sound, nperseg=_SIZE, noverlap=3 * _SIZE // 4)[2]
    hertz = fft.rfftfreq(_SIZE, 1 / RATE)
    power = ndimage.gaussian_filter(np.abs(spectra) ** 2, (0.7 * pitch / hertz[1], 1)) + 1e-12
    sources = np.minimum(np.arange(len(hertz)) / ratio, len(hertz) - 1).round().astype(int)
    gains = np.sqrt(power[sources] / power).clip(0.05, 8)
    moved = signal.istft(spectra * gains, nperseg=_SIZE, noverlap=3 * _SIZE // 4)[1]
    return np.asarray(moved[: len(sound)], np.float32)
