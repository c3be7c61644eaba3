"""Plain electronic tones, as synthesisers and test signals make them: often with no room at all."""

from __future__ import annotations

import numpy as np

from mirost.learning.synthesis import improvise, recording, scores
from mirost.learning.synthesis.instruments import RATE
from mirost.learning.synthesis.sampler import Label, add_at
from mirost.notes import midi_to_hz


def synthesise_tones(rng: np.random.Generator, seconds: float) -> tuple[np.ndarray, list[Label]]:
    """One clip of sums of sinusoids, with its notes."""
    order = np.arange(1, rng.choice([1, 2, 3, 4, 5, 6, 8, 10, 16, 30]) + 1)
    heights = (
        order ** -rng.uniform(0.5, 2) if rng.random() < 0.7 else rng.uniform(0.4, 0.8) ** order
    )
    heights[1::2] *= rng.random() < 0.85
    heights /= np.linalg.norm(heights)
    decays = rng.uniform(0, 5) * (rng.random() < 0.7) * order ** rng.choice([0, 0, 0.5, 1])
    attack, release = (10 ** rng.uniform(-3.5, top) for top in (-1.5, -1.1))
    tuning = rng.uniform(-0.44, 0.44) * (rng.random() < 0.3)
    mix, labels = np.zeros(round(seconds * RATE), np.float32), []
    for note in _music(rng, seconds):
        length = min(note.offset - note.onset, 4.0, 6 / max(decays[0], 0.1))
        time = np.arange(round((length + release) * RATE), dtype=np.float32) / RATE
        tone = np.zeros_like(time)
        partials = (order * midi_to_hz(note.midi + tuning), heights, decays)
        for hertz, height, decay in np.column_stack(partials).tolist():
            if hertz < RATE / 2:
                tone += (
                    height * np.sin(2 * np.pi * hertz * time) * np.exp(-(decay * time).clip(0, 30))
                )
        amplitude = (note.velocity / 127) ** 2
        tone *= np.minimum(time / attack, (time[-1] - time) / release).clip(0, 1)
        add_at(mix, amplitude * 2**0.5 * tone, note.onset)
        labels.append(Label(note.onset, note.onset + length, note.midi, amplitude))
    mix, gain = recording.record(rng, mix) if rng.random() < 0.35 else (mix, 1.0)
    return mix, [label._replace(amplitude=label.amplitude * gain) for label in labels]


def _music(rng: np.random.Generator, seconds: float) -> scores.Part:
    """Chords, or up to three lines at their own speeds, so that notes are held under others."""
    if rng.random() < 0.3:
        part = improvise.chords(rng, seconds, 28, 100)
    else:
        part = []
        for lowest in rng.integers(26, 84, rng.integers(1, 4)).tolist():
            part += improvise.line(rng, seconds, lowest, lowest + 24, 10 ** rng.uniform(-0.8, 0.1))
    if rng.random() < 0.5:
        part = scores.humanise(rng, part, 0.004)
    legato = rng.uniform(0.5, 0.95)
    part = [note._replace(offset=note.onset + legato * (note.offset - note.onset)) for note in part]
    return scores.fit_compass(part, 21, 108)
