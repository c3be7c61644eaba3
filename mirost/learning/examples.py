"""Training examples: what the network hears in a clip, and what it should say."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np

from mirost.learning.ear import Ear
from mirost.learning.synthesis.sampler import Label
from mirost.model.inputs import LOWEST_NOTE, NOTES, to_loudness

FRAMES = 256
HEADS = ONSET, SOUNDING, OFFSET, LOUDNESS = range(4)


def make_example(audio: np.ndarray, labels: Iterable[Label], ear: Ear) -> np.ndarray:
    """One record of the first `FRAMES` of audio at the front-end's rate.

    It has the network's inputs in 16 bits, and the `targets` as "wanted".
    """
    _, level, inputs = ear.listen(audio, FRAMES)
    fields = {name: one.astype(np.float16) for name, one in inputs.items()}
    return as_record(fields | {"wanted": targets(labels, level, ear.frame_rate)})


def as_record(fields: Mapping[str, np.ndarray]) -> np.ndarray:
    layout = [(name, one.dtype, one.shape) for name, one in fields.items()]
    return np.array(tuple(fields.values()), layout)


def targets(labels: Iterable[Label], level: np.ndarray, frame_rate: float) -> np.ndarray:
    """Frames x notes x `HEADS`, in which 255 stands for 1."""
    wanted = np.zeros((NOTES, len(HEADS), FRAMES))
    frames = np.arange(FRAMES)
    for label in labels:
        if not 0 <= label.midi - LOWEST_NOTE < NOTES:
            continue
        note = wanted[label.midi - LOWEST_NOTE]
        onset, offset = label.onset * frame_rate, label.offset * frame_rate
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
    return np.rint(255 * wanted.clip(0, 1)).astype(np.uint8).transpose(2, 0, 1)
