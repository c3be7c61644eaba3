"""What makes a soundfont's band more like a record: other sounds over it, effects and a room."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from mirost.learning.synthesis.effects import chorus, rms, saturate
from mirost.learning.synthesis.instruments import RATE
from mirost.learning.synthesis.recording import noise, record
from mirost.readers.audio import Audio


def produced(rng: np.random.Generator, sound: np.ndarray) -> np.ndarray:
    """A sound at the level 1, as a studio might have recorded it."""
    if rng.random() < 0.3:
        sound = chorus(rng, sound)
    if rng.random() < 0.4:
        sound = saturate(sound, rng.uniform(0.2, 1.5))
    return record(rng, 0.1 * sound)[0].astype(np.float32)


def sounds_in(material: Path | None, folder: str) -> list[np.ndarray]:
    paths = sorted((material / folder).glob("[!.]*")) if material else []
    return [Audio()(path).samples(RATE) for path in paths]


def stretch_of(rng: np.random.Generator, sounds: Sequence[np.ndarray], length: int) -> np.ndarray:
    """A stretch of one of the sounds at the level 1, or noise if there are none."""
    if not sounds:
        return noise(rng, length)
    sound = sounds[int(rng.integers(len(sounds)))]
    stretch = np.resize(np.roll(sound, rng.integers(len(sound))), length)
    return stretch / (rms(stretch) + 1e-9)
