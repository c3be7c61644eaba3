"""A song's examples: what the two networks hear in a clip, and what they should say."""

from __future__ import annotations

import numpy as np

from mirost.frontends.song import BANDS, Song
from mirost.learning.ear import Ear
from mirost.learning.examples import FRAMES, LOUDNESS, ONSET, SOUNDING, targets
from mirost.learning.synthesis.sampler import Label
from mirost.model.inputs import AXIS, DRUM_KEYS, LINE_ROWS, LINES, LOWEST_NOTE, band_levels

LINE_HEADS, DRUM_HEADS = [ONSET, SOUNDING, LOUDNESS], [ONSET, LOUDNESS]

EXAMPLE = np.dtype(
    [
        ("heard", np.float16, (FRAMES, 2, len(AXIS))),
        ("bands", np.float16, (FRAMES, 2 * BANDS)),
        ("lines", np.uint8, (FRAMES, len(LINE_ROWS), len(LINES), len(LINE_HEADS))),
        ("drums", np.uint8, (FRAMES, len(DRUM_KEYS), len(DRUM_HEADS))),
        ("lines_known", np.uint8, (FRAMES, len(LINES))),  # 255 stands for 1, in all of these
        ("drums_known", np.uint8, (FRAMES,)),
    ]
)


def make_example(audio: np.ndarray, labels: dict[str, list[Label]], frontend: Song) -> np.ndarray:
    """An `EXAMPLE` from audio at the front-end's rate. A part that `labels` lacks is unknown."""
    example, ear = np.zeros((), EXAMPLE), Ear(frontend)
    spectra, level, inputs = ear.listen(audio, FRAMES)
    example["heard"] = inputs["heard"]
    example["bands"] = band_levels(spectra.layers["bands"].T, level)
    for place, part in enumerate(LINES):
        wanted = targets(labels.get(part, []), level, ear.frame_rate)
        example["lines"][:, :, place] = wanted[:, LINE_ROWS][..., LINE_HEADS]
        example["lines_known"][:, place] = 255 * (part in labels)
    wanted = targets(labels.get("drums", []), level, ear.frame_rate)
    example["drums"] = wanted[:, np.subtract(DRUM_KEYS, LOWEST_NOTE)][..., DRUM_HEADS]
    example["drums_known"] = 255 * ("drums" in labels)
    return example
