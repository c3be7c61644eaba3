"""Lessons for accents: bands, invented songs and pianists, rendered with their beats."""

from __future__ import annotations

import functools
from collections.abc import Iterator

import numpy as np
import torch

from mirost.core.data import join
from mirost.core.streams.blocks import frame
from mirost.errors import RecipeError
from mirost.frontends.pitch import Pitch
from mirost.learning.beats.corpus import Piece
from mirost.learning.beats.hearing import CLIP, synthesise
from mirost.learning.beats.material import Material
from mirost.learning.chords.arranging import arrange
from mirost.learning.learner import Batch, Learner, Lessons
from mirost.learning.overdubs import produced, sounds_in, stretch_of
from mirost.learning.plan import Data, Run, digest
from mirost.learning.shards import stored_shard
from mirost.learning.synthesis.effects import compress, rms
from mirost.refiners.beats.accents import BANDS, BY_BAND, CUES, STEP, find_cues

_SHARD, _BATCH, _CROP = 100, 12, 400  # clips in a file, clips in a batch, and frames of each
_FRAMES = int((CLIP - 1) / STEP)  # of a clip
_WIDTH = 0.035  # seconds over which a beat's label fades


def accent_lessons(network: Learner, run: Run) -> Lessons:
    """The scores are those of the task `beats`. The material's `speech` stands in for singers."""
    data, scores = run.data, run.data.scores
    assert scores is not None
    if not (data.clips and data.soundfonts):
        raise RecipeError("The task accents renders its clips; give --clips and a --soundfont.")
    bands = [data.material / "bands"] if data.material else []
    material = functools.cache(lambda: Material.read(scores, bands))

    def examples(number: int, first: int) -> Iterator[np.ndarray]:
        count = min(_SHARD, data.clips - first)
        yield from (clip.astype(np.float16) for clip in _clips(material(), data, number, count))
        run.report(f"Clips: {first + count} of {data.clips}")

    clips: list[np.ndarray] = []
    for number, first in enumerate(range(0, data.clips, _SHARD)):
        path = run.work / f"accents-{digest(data)}-{number}.npy"
        clips.extend(stored_shard(path, examples(number, first)))

    def draw(rng: np.random.Generator) -> Batch:
        crops = np.stack([_crop(rng, clips[n]) for n in rng.integers(len(clips), size=_BATCH)])
        cues, wanted, known = torch.from_numpy(crops).split([CUES, 2, 1], dim=2)
        # Real records differ from ours, so no one cue may be relied on.
        gains = 0.2 * (torch.randn(_BATCH, 1, CUES) + torch.randn(_BATCH, 1, 1))
        cues = cues * gains.exp() + 0.1 * torch.randn_like(cues)
        return {"cues": cues, "wanted": wanted, "known": known}

    return Lessons(draw)


def _clips(material: Material, data: Data, number: int, count: int) -> Iterator[np.ndarray]:
    """For each clip, a row for each frame: its cues, then its `_labels`."""
    rng, frontend = np.random.default_rng([data.seed, number]), Pitch()
    speech = sounds_in(data.material, "speech")
    pieces = [_piece(rng, material) for _ in range(count)]
    soundfont = data.soundfonts[number % len(data.soundfonts)]
    for piece, sound in zip(pieces, synthesise(pieces, soundfont), strict=True):
        sound = sound / (rms(sound) + 1e-9)
        if rng.random() < 0.4:
            sound = sound + 10 ** rng.uniform(-0.8, 0) * stretch_of(rng, speech, len(sound))
        if rng.random() < 0.5:
            sound = compress(rng, sound, rng.uniform(0.1, 0.6))
        frames = frame([produced(rng, sound)], Pitch.size, Pitch.hop, frontend.centre, _FRAMES)
        cues = join(find_cues(map(frontend, frames)))
        yield np.column_stack([cues.values.T[:_FRAMES], _labels(piece)])


def _piece(rng: np.random.Generator, material: Material) -> Piece:
    chance = rng.random()
    if chance < 0.2:
        return arrange(rng, CLIP - 1).piece
    return (material.classical if chance < 0.35 else material.band)(rng, 400, 1.3 * CLIP)


def _labels(piece: Piece) -> np.ndarray:
    """For each frame: how near it is to a beat, and to a downbeat, and whether these are known."""
    time, (beats, number) = STEP * np.arange(_FRAMES), piece.beats.T[:2]

    def nearness(marks: np.ndarray) -> np.ndarray:
        distance = np.abs(time[:, None] - marks).min(axis=1, initial=np.inf)
        return np.asarray(np.exp(-0.5 * (distance / _WIDTH) ** 2))

    known = (time > beats[0] - 0.1) & (time < beats[-1] + 0.1)
    return np.column_stack([nearness(beats), nearness(beats[number == 1]), known])


def _crop(rng: np.random.Generator, clip: np.ndarray) -> np.ndarray:
    """Some of a clip at another tempo, and perhaps a band higher or lower."""
    places = min(np.exp(rng.normal(0, 0.1)), 1.5) * np.arange(_CROP)
    row, late = np.divmod(places + rng.uniform(0, len(clip) - 2 - places[-1]), 1)
    before, after = (clip[row.astype(int) + step].astype(np.float32) for step in (0, 1))
    crop = before + late[:, None].astype(np.float32) * (after - before)
    moved = (np.arange(BANDS) + rng.integers(-1, 2)).clip(0, BANDS - 1)
    crop[:, :BY_BAND] = crop[:, :BY_BAND].reshape(_CROP, -1, BANDS)[..., moved].reshape(_CROP, -1)
    return np.asarray(crop)
