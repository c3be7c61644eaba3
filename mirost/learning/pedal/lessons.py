"""Lessons for the pedal, from scores and single notes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import torch

from mirost.api.jobs import transcribe
from mirost.core.data import Signal, join
from mirost.errors import MirostError, RecipeError
from mirost.learning.learner import Batch, Learner, Lessons
from mirost.learning.pedal import piano, playing
from mirost.learning.plan import Run
from mirost.learning.synthesis.instruments import RATE, Instrument, load_recorded
from mirost.learning.synthesis.strings import invent_strings
from mirost.loaders.midi import read_midi
from mirost.loaders.notes import MIDI_EXTENSIONS
from mirost.notes import Notes
from mirost.notes.pedal import is_down
from mirost.refiners.pedal.cues import OF_SOUND, find_cues

_SECONDS, _BATCH = 10.0, 24
_DEAF = 0.25  # of the clips are given as notes alone
_INVENTED, _SCORES = 4, 300  # at most
_PERFORMED, _NO_PIANO = 0.35, 0.06  # shares of the clips


def pedal_lessons(network: Learner, run: Run) -> Lessons:
    """Synthetic piano, as the recipe `default` transcribes it.

    The scores are MIDI files, of which those with controller 64 keep their pedalling.
    """
    data, rng = run.data, np.random.default_rng(run.data.seed)
    assert data.scores is not None
    if not data.clips:
        raise RecipeError("There is nothing to train on; give some --clips.")
    folders = sorted(data.samples.glob("[!.]*/")) if data.samples else []
    made = examples(rng, list(map(load_recorded, folders)), _pieces(rng, data.scores), data.clips)
    cues, down = map(np.stack, zip(*made, strict=True))

    def draw(rng: np.random.Generator) -> Batch:
        chosen = rng.integers(len(cues), size=_BATCH)
        given = torch.from_numpy(cues[chosen]).float()
        given[torch.rand(_BATCH) < _DEAF, :, :OF_SOUND] = 0
        # Real pianos and rooms differ from ours, so no one cue may be relied on.
        given *= 1 + 0.15 * torch.randn(_BATCH, 1, cues.shape[2])
        return {"cues": given, "down": torch.from_numpy(down[chosen]).float()}

    return Lessons(draw)


def examples(
    rng: np.random.Generator, instruments: Sequence[Instrument], pieces: Sequence[Notes], count: int
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """For each clip, frames x cues and whether the pedal is down."""
    pianos = 2 * [one for one in instruments if one.family == "piano" and one.samples]
    pianos += [invent_strings(rng, "piano", "") for _ in range(min(_INVENTED, 1 + count // 100))]
    others = [
        one for one in instruments if one.family in ("bowed", "wind", "organ") and one.samples
    ]
    performances = [piece for piece in pieces if piece.pedal is not None]
    written = [[piece] for piece in pieces if piece.pedal is None]
    for _ in range(count):
        if performances and rng.random() < _PERFORMED:
            passage = playing.performed(
                rng, performances[rng.integers(len(performances))], _SECONDS
            )
        else:
            passage = playing.written(rng, written, _SECONDS)
        choice = others if others and rng.random() < _NO_PIANO else pianos
        if choice is others:
            passage = passage._replace(pedal=np.zeros((0, 2)))
        sound = piano.perform(rng, choice[rng.integers(len(choice))], passage, _SECONDS)
        notes = transcribe(sound, sample_rate=RATE, jobs=1)
        heard = join(find_cues(notes, Signal(lambda _: iter([sound]))))  # noqa: B023
        assert heard.times is not None
        yield heard.values.T.astype(np.float16), is_down(passage.pedal, heard.times)


def _pieces(rng: np.random.Generator, folder: Path) -> list[Notes]:
    paths = sorted(path for path in folder.rglob("*") if path.suffix.lower() in MIDI_EXTENSIONS)
    pieces = [read_midi(paths[n]) for n in rng.permutation(len(paths))[:_SCORES]]
    if not (pieces := [piece for piece in pieces if len(piece)]):
        raise MirostError(f"{folder} has no MIDI files with notes; give a folder of scores.")
    return pieces
