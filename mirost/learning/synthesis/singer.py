"""A melody as one unbroken tone that glides between its notes: a singer, or a wind or bow."""

from __future__ import annotations

import numpy as np
from scipy import signal

from mirost.learning.synthesis.instruments import RATE
from mirost.learning.synthesis.intonation import any_looseness, pitch_curve
from mirost.learning.synthesis.sampler import Label, add_at, wander
from mirost.notes import Note, midi_to_hz

_TABLE = 2048  # samples in one period
_CONTROL_RATE = 200
_FORMANT_RANGES = np.array([(270, 850), (800, 2300), (2300, 3100), (3200, 4000), (4200, 5200)])


def sing(
    rng: np.random.Generator,
    notes: list[Note],
    mix: np.ndarray,
    gain: float,
    tuning: float,
    *,
    words: bool,
) -> list[Label]:
    """Add a one-voice line to `mix`: on syllables if `words`, else with one steady timbre."""
    if not notes:
        return []
    time = np.arange(len(mix)) / RATE
    control = np.arange(0, time[-1] + 0.01, 1 / _CONTROL_RATE)
    pitch = pitch_curve(rng, notes, control, any_looseness(rng, (0.3, 0.9)) if words else 0.25)
    phase = np.cumsum(np.interp(time, control, midi_to_hz(pitch + tuning))) * (_TABLE / RATE)
    index = phase.astype(np.intp) % _TABLE
    swell = 10 ** (rng.uniform(1, 3) * wander(rng, control, 4) / 20)
    swell = np.interp(time, control, swell * (1 + 0.04 * wander(rng, control, 50)))
    timbre = _Timbre(rng, words)
    breath = 10 ** rng.uniform(-2.6, -1.2)
    hiss = signal.lfilter([0.6], [1, -0.7], rng.normal(size=len(mix)))
    labels = []
    period = timbre.period(notes[0].midi)
    for note, following in zip(notes, [*notes[1:], None], strict=True):
        offset, next_onset = note.offset, following.onset if following else np.inf
        repeated = following is not None and following.midi == note.midi
        if repeated or rng.random() < (0.55 if words else 0.25):
            pause = min(rng.uniform(0.025, 0.12 if words else 0.07), 0.4 * (offset - note.onset))
            offset = min(offset, next_onset - pause)
        attack, release = rng.uniform(0.02, 0.08), rng.uniform(0.03, 0.08)
        ramp = [note.onset - attack / 4, note.onset + attack * 3 / 4, offset, offset + release]
        span = slice(max(0, int(ramp[0] * RATE)), max(0, int(ramp[-1] * RATE)))
        amplitude = gain * (note.velocity / 127) ** 1.3
        # The vowel changes as the note begins, and may close on another.
        opening, period = period, timbre.period(note.midi)
        closing = timbre.period(note.midi) if rng.random() < 0.4 else period
        now, cycle = time[span], index[span]
        opened = np.clip((now - note.onset) / 0.05, 0, 1)
        closed = np.clip((now - offset) / rng.uniform(0.06, 0.3) + 1, 0, 1)
        tone = opening[cycle] * (1 - opened) + period[cycle] * opened
        tone += (closing[cycle] - tone) * closed + breath * hiss[span]
        envelope = np.interp(now, np.maximum.accumulate(ramp), [0, 1, rng.uniform(0.5, 1), 0])
        mix[span] += amplitude * envelope * swell[span] * tone
        if words and next_onset - offset > 0.02 and following and rng.random() < 0.6:
            consonant = _consonant(rng, min(next_onset - offset, 0.12))
            add_at(mix, amplitude * consonant, next_onset - len(consonant) / RATE)
        period = closing
        labels.append(Label(note.onset, offset, note.midi, amplitude))
    return labels


class _Timbre:
    """A source with a falling spectrum behind resonances, which move if there are words."""

    def __init__(self, rng: np.random.Generator, words: bool) -> None:
        self.rng, self.words = rng, words
        self.slope = rng.uniform(0.9, 2.0) if words else rng.uniform(0.3, 1.8)
        self.phases = np.exp(2j * np.pi * rng.random(_TABLE // 2))
        self.even = 1.0 if words or rng.random() < 0.75 else rng.uniform(0.05, 0.4)
        self.fundamental = 10 ** rng.uniform(-0.6, 0.3)
        self.body = rng.normal(0, 7, 24)

    def period(self, midi: int) -> np.ndarray:
        """One period of unit RMS."""
        rng = self.rng
        fundamental = float(midi_to_hz(midi))
        order = np.arange(1, max(2, int(0.45 * RATE / fundamental)))
        hertz = order * fundamental
        heights = order**-self.slope * 10 ** (rng.normal(0, 2, len(order)) / 20)
        if self.words:
            for formant in rng.uniform(*_FORMANT_RANGES.T):
                ratio = hertz / formant
                heights /= np.hypot(1 - ratio**2, ratio * rng.uniform(0.08, 0.2))
        else:
            decibels = np.interp(np.log(hertz), np.linspace(4, 9, len(self.body)), self.body)
            heights *= 10 ** (decibels / 20) / (1 + (hertz / 3000) ** 2)
        heights[0] *= self.fundamental
        heights[1:4:2] *= self.even
        wave = np.fft.irfft(np.r_[0, heights * self.phases[: len(order)]], _TABLE)
        return wave / wave.std()


def _consonant(rng: np.random.Generator, seconds: float) -> np.ndarray:
    count = round(seconds * RATE)
    resonance = signal.iirpeak(rng.uniform(1200, 7000), rng.uniform(1.2, 4), RATE)
    noise = signal.lfilter(*resonance, rng.normal(size=count))
    return 10 ** rng.uniform(-1.3, -0.2) * np.hanning(count) * noise
