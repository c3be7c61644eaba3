"""What the network is given: magnitudes relative to the level around them."""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mirost.core.data import Spectra
from mirost.notes import midi_to_hz

LOWEST_NOTE, NOTES = 21, 88
NOTE_HERTZ = midi_to_hz(LOWEST_NOTE + np.arange(NOTES))
AXIS = midi_to_hz(LOWEST_NOTE + (np.arange(294) - 1) / 3)  # three bins a semitone
LINES = "voice", "bass"  # the parts that sound one note at a time
LINE_ROWS = range(2, 66)  # of the notes: B0 to D6
# Kick, snare, closed and open hi-hat, tom, crash, ride, tambourine and shaker. Older models of
# drums lack the last two.
DRUM_KEYS = 36, 38, 42, 46, 45, 49, 51, 54, 70

_FLOOR = 1e-6  # -120 dB; anything quieter is silence


def level_context(live: bool) -> tuple[int, int]:
    """The frames before and after a frame that count towards its level."""
    return 96, 0 if live else 16


def local_level(magnitudes: np.ndarray, live: bool) -> np.ndarray:
    """The loudest bin near each of N x M frames. Dividing by it makes the model deaf to gain."""
    past, future = level_context(live)
    # A frame counts for less and less, down to -80 dB, so the level never jumps as one leaves.
    distance = np.r_[np.linspace(1, 0, past + 1), np.linspace(0, 1, future + 1)[1:]]
    weights = (10 ** (-4 * distance**3)).astype(np.float32)
    peaks = np.pad(magnitudes.max(axis=1), (past, future))
    return (sliding_window_view(peaks, len(weights)) * weights).max(axis=1) + _FLOOR


def compress(magnitudes: np.ndarray, level: np.ndarray) -> np.ndarray:
    """The mass to transport. The root keeps loud partials from drowning quiet notes."""
    return np.sqrt(magnitudes * (1 / level)[:, None])


def windows(spectra: Spectra, level: np.ndarray) -> dict[str, np.ndarray]:
    """The inputs of a model of notes, by their names in its graph. Each has a row for a frame."""
    heard = {"long": spectra.values, **spectra.layers}
    names = [name for name in ("long", "short", "carried") if name in heard]
    return {name: compress(heard[name].T, level) for name in names}


def band_levels(bands: np.ndarray, level: np.ndarray) -> np.ndarray:
    """What the drums are heard in: N x M magnitudes on a logarithmic scale around zero."""
    return np.log(bands * (1 / level)[:, None] + 3e-4) / 2 + 2


def with_rises(levels: np.ndarray) -> np.ndarray:
    """... x N x M `band_levels`, and beside them how far each rose since the frame before."""
    rises = np.diff(levels, axis=-2, prepend=levels[..., :1, :]).clip(0)
    return np.concatenate([levels, 2 * rises], axis=-1)


def to_loudness(amplitude: float, level: np.ndarray) -> np.ndarray:
    """A note's amplitude as the network reports it: from 0 to 1 over 60 dB around the level."""
    return 0.7 + np.log10(amplitude / level) / 3


def from_loudness(loudness: np.ndarray, level: np.ndarray) -> np.ndarray:
    """The inverse of `to_loudness`."""
    return level * np.exp((loudness - 0.7) * float(3 * np.log(10)))
