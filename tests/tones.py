"""Known notes as sound, made without any of the package's synthesis."""

import numpy as np

from mirost import Notes

RATE = 44_100

_MELODY = [60, 64, 67, 72, 71, 69, 65, 62, 67, 74, 76, 72]
TUNE = Notes(
    [(0.3 + 0.413 * n, 0.65 + 0.413 * n, midi) for n, midi in enumerate(_MELODY)]
    + [(0.3, 1.7, 50), (1.952, 3.4, 55), (3.604, 5.1, 52)]
)


def render(notes, rate=RATE, seconds=None, cents=0.0):
    """Plucked tones of eight partials, each starting exactly at its onset."""
    audio = np.zeros(round((seconds or notes.offset.max() + 0.5) * rate))
    for onset, offset, midi, velocity in notes:
        time = np.arange(round((offset - onset + 0.05) * rate)) / rate
        hertz = 440 * 2 ** ((midi - 69 + cents / 100) / 12)
        tone = sum(
            np.sin(2 * np.pi * q * hertz * time) * np.exp(-time * (1 + 0.4 * q)) / q**1.3
            for q in range(1, 9)
            if q * hertz < rate / 2
        )
        envelope = np.minimum(time / 0.002, 1) * np.minimum((time[-1] - time) / 0.05, 1)
        span = audio[round(onset * rate) :][: len(time)]
        span += (0.35 * (velocity / 127) ** 2 * tone * envelope)[: len(span)]
    return audio.astype(np.float32)
