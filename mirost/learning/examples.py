"""Training examples: what the network hears in a clip, and what it should say."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from mirost.core.data import Spectra
from mirost.core.streams.blocks import frame
from mirost.frontends.pitch import Pitch
from mirost.learning.synthesis.sampler import Label
from mirost.model.inputs import LOWEST_NOTE, NOTES, compress, local_level, to_loudness

FRAMES = 256
FRAME_RATE = Pitch.rate / Pitch.hop
SECONDS = FRAMES / FRAME_RATE
HEADS = ONSET, SOUNDING, OFFSET, LOUDNESS = range(4)

EXAMPLE = np.dtype(
    [
        ("heard", np.float16, (FRAMES, 2, len(Pitch.axis))),  # the long and the short window
        ("wanted", np.uint8, (FRAMES, NOTES, len(HEADS))),  # 255 stands for 1
    ]
)


def make_example(audio: np.ndarray, labels: Iterable[Label], frontend: Pitch) -> np.ndarray:
    """An `EXAMPLE` from the first `SECONDS` of audio at the front-end's rate."""
    example = np.zeros((), EXAMPLE)
    _, level, example["heard"] = listen(audio, frontend)
    example["wanted"] = targets(labels, level)
    return example


def listen(audio: np.ndarray, frontend: Pitch) -> tuple[Spectra, np.ndarray, np.ndarray]:
    """The first `FRAMES` spectra, their level, and the two windows as a network hears them."""
    pieces = [audio.astype(np.float32), np.zeros(FRAMES * frontend.hop, np.float32)]
    spectra = frontend(next(frame(pieces, frontend.size, frontend.hop, frontend.centre, FRAMES)))
    level = local_level(spectra.values.T, frontend.live)
    windows = spectra.values, spectra.layers["short"]
    return spectra, level, np.stack([compress(window.T, level) for window in windows], axis=1)


def targets(labels: Iterable[Label], level: np.ndarray) -> np.ndarray:
    """Frames x notes x `HEADS`, from 0 to 255."""
    wanted = np.zeros((NOTES, len(HEADS), FRAMES))
    frames = np.arange(FRAMES)
    for label in labels:
        if not 0 <= label.midi - LOWEST_NOTE < NOTES:
            continue
        note = wanted[label.midi - LOWEST_NOTE]
        onset, offset = label.onset * FRAME_RATE, label.offset * FRAME_RATE
        # An event is shared between its two nearest frames, so their centroid is its exact time.
        starting = np.maximum(0, 1 - np.abs(frames - onset))
        if note[ONSET, np.abs(frames - onset) < 2].sum() < 0.5:  # a unison is one note
            note[ONSET] += starting
        note[SOUNDING] += (np.minimum(frames + 0.5, offset) - np.maximum(frames - 0.5, onset)).clip(
            0
        )
        note[OFFSET] += np.maximum(0, 1 - np.abs(frames - offset))
        near = starting > 0
        if label.amplitude > 0:
            note[LOUDNESS, near] = to_loudness(label.amplitude, level[near])
    return np.rint(255 * wanted.clip(0, 1)).transpose(2, 0, 1)
