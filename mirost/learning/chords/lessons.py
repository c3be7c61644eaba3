"""Lessons for chords: invented arrangements, rendered, and heard by the recipe `chords`."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import soxr
import torch

from mirost.core.data import Signal, join
from mirost.core.pipeline import Pipeline
from mirost.core.recipe import Recipe
from mirost.errors import RecipeError
from mirost.files.atomic import atomic_output
from mirost.learning.beats.hearing import CLIP, synthesise
from mirost.learning.chords.arranging import TUNE_CHANNEL, Arrangement, arrange
from mirost.learning.chords.network import IGNORED
from mirost.learning.learner import Batch, Learner, Lessons
from mirost.learning.overdubs import produced, sounds_in, stretch_of
from mirost.learning.plan import Data, Run, digest
from mirost.learning.synthesis.effects import rms
from mirost.learning.synthesis.instruments import RATE
from mirost.plugins import load_plugins
from mirost.refiners.chords import vocabulary
from mirost.refiners.chords.evidence import CHANNELS, from_sound

_SHARD, _BATCH, _BEATS = 50, 24, 20  # clips in a file, clips in a batch, and beats of each
_NO_MUSIC = 0.06  # of the clips


def chord_lessons(network: Learner, run: Run) -> Lessons:
    """The material's folders `speech` and `loops` give sound that has no chord."""
    if not (run.data.clips and run.data.soundfonts):
        raise RecipeError("The task chords renders its clips; give some --clips and a --soundfont.")
    shards = []
    for number, first in enumerate(range(0, run.data.clips, _SHARD)):
        path = run.work / f"chords-{digest(run.data)}-{number}.npz"
        if not path.exists():
            _write_shard(path, run.data, number, min(_SHARD, run.data.clips - first))
            run.report(f"Clips: {min(first + _SHARD, run.data.clips)} of {run.data.clips}")
        with np.load(path, allow_pickle=False) as archive:
            shards.append(dict(archive))
    channels, chords, last = (np.concatenate([one[name] for one in shards]) for name in shards[0])
    # An excerpt may not run from one clip into the next.
    clip = np.cumsum(last) - last
    starts = np.flatnonzero(clip[: 1 - _BEATS] == clip[_BEATS - 1 :])

    def draw(rng: np.random.Generator) -> Batch:
        rows = rng.choice(starts, _BATCH)[:, None] + np.arange(_BEATS)
        heard, wanted = torch.from_numpy(channels[rows]).float(), torch.from_numpy(chords[rows])
        # Real music has more stray notes than ours, so some of another clip's are mixed in.
        stray = heard[torch.randperm(_BATCH)].roll(int(rng.integers(12)), -1)
        stray *= 0.3 * torch.rand(_BATCH, 1, 1, 1) * (wanted != vocabulary.COUNT)[..., None, None]
        gains = 0.25 * torch.randn(_BATCH, 1, CHANNELS, 1) + 0.15 * torch.randn_like(heard)
        return {"channels": torch.hypot(heard, stray) * gains.exp(), "chords": wanted}

    return Lessons(draw)


def _write_shard(path: Path, data: Data, number: int, count: int) -> None:
    rng = np.random.default_rng([data.seed, number])
    channels, chords = zip(*_examples(rng, data, number, count), strict=True)
    last = np.concatenate([np.arange(len(one)) == len(one) - 1 for one in chords])
    with atomic_output(path, disposable=True) as scratch:
        np.savez(
            scratch, channels=np.concatenate(channels), chords=np.concatenate(chords), last=last
        )


def _examples(
    rng: np.random.Generator, data: Data, number: int, count: int
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """For each clip, the network's input and the row of each beat's chord."""
    pipeline = Pipeline(Recipe.load("chords", load_plugins()), jobs=1)
    speech, loops = (sounds_in(data.material, folder) for folder in ("speech", "loops"))
    arranged = [arrange(rng, CLIP - 1) for _ in range(count)]
    soundfont = data.soundfonts[number % len(data.soundfonts)]
    for one, sound in zip(
        arranged, synthesise([a.piece for a in arranged], soundfont), strict=True
    ):
        rows, talk, drums = (
            _rows(one),
            stretch_of(rng, speech, len(sound)),
            stretch_of(rng, loops, len(sound)),
        )
        if rng.random() < _NO_MUSIC:
            sound, rows[:] = [talk, talk, drums, talk + drums][rng.integers(4)], vocabulary.COUNT
        else:
            sound = sound / (rms(sound) + 1e-9)
            for other, loudest in ((talk, 0.3), (drums, 0.2)):
                sound = sound + (rng.random() < 0.3) * 10 ** rng.uniform(-0.6, loudest) * other
        speed = 2 ** (np.clip(rng.normal(0, 0.17), -0.45, 0.45) / 12)
        recording = produced(rng, soxr.resample(sound.astype(np.float32), RATE * speed, RATE))
        spectra = join(pipeline.spectra(Signal(lambda _: iter([recording]))))  # noqa: B023
        beats = one.piece.beats[:, 0] / speed
        edges = np.append(beats, beats[-1] + beats[1])
        edges += rng.normal(0, 0.02) + rng.normal(0, 0.015, len(edges))  # as a tracker places them
        heard = from_sound([spectra], pipeline.activations(spectra), edges)
        yield heard.channels().astype(np.float16), rows


def _rows(arrangement: Arrangement) -> np.ndarray:
    """A tune on its own implies chords that are not played, so it teaches nothing."""
    has_tune = TUNE_CHANNEL in arrangement.piece.notes[:, 4]
    silent = IGNORED if has_tune else vocabulary.COUNT
    return np.array(
        [
            vocabulary.rows_of(one.quality).start + one.root if one else silent
            for one in arrangement.chords
        ]
    )
