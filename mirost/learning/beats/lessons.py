"""Lessons for the beats: scores played anew for every step, and some rendered and transcribed."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np
import torch
from torch import nn

from mirost.files.atomic import atomic_output
from mirost.learning.beats.examples import Example, draw_example
from mirost.learning.beats.hearing import Heard, render
from mirost.learning.beats.keys import excerpts, fit_profiles
from mirost.learning.beats.material import Material
from mirost.learning.beats.network import TWINS, Beats
from mirost.learning.learner import Batch, Lessons
from mirost.learning.plan import Run, digest

_RENDERED_AT_ONCE = 80  # clips
_BATCH, _LENGTH = 16, 160  # passages for each twin, and events in each
_FRESH, _POOL = 6, 2000  # new examples a step, and how many are kept to be used again


def beat_lessons(network: Beats, run: Run) -> Lessons:
    """The scores are the files that `Material.read` names. The keys' profiles are fitted here."""
    data = run.data
    assert data.scores is not None
    material = Material.read(data.scores, [data.material / "bands"] if data.material else [])
    folder = run.work / f"beats-{digest(data)}"
    rendered = list(_rendered(material, data.soundfonts, data.clips, folder, run.report))
    pieces = material.songs.pieces + 3 * material.quartets.pieces
    network.key = fit_profiles(*excerpts(np.random.default_rng(0), pieces, 3))
    # Making an example costs as much as learning from it, so each is used a few times.
    pool: deque[Example] = deque(maxlen=_POOL)

    def draw(rng: np.random.Generator) -> Batch:
        fresh = _FRESH if len(pool) > _POOL // 5 else _BATCH
        pool.extend(draw_example(rng, material, rendered, _LENGTH) for _ in range(fresh))
        # Some batches are of short excerpts, as some inputs are.
        length = _LENGTH if rng.random() < 0.93 else rng.integers(8, 60)
        chosen = rng.integers(len(pool), size=TWINS * min(64, _BATCH * _LENGTH // length))
        features, answers = (
            [torch.tensor(pool[n][side][:length]) for n in chosen] for side in (0, 1)
        )
        return {
            "features": nn.utils.rnn.pad_sequence(features),
            "answers": nn.utils.rnn.pad_sequence(answers),
            "events": torch.tensor(sum(map(len, features))),
        }

    return Lessons(draw)


def _rendered(
    material: Material,
    soundfonts: Sequence[Path],
    clips: int,
    work: Path,
    report: Callable[[str], None],
) -> Iterator[Heard]:
    for number, first in enumerate(range(0, clips if soundfonts else 0, _RENDERED_AT_ONCE)):
        count, path = min(_RENDERED_AT_ONCE, clips - first), work / f"clips-{number}.npz"
        if not path.exists():
            rng = np.random.default_rng(number)
            pieces = [material.to_render(rng) for _ in range(count)]
            heard = render(rng, pieces, soundfonts[number % len(soundfonts)])
            arrays = {f"{k}{n}": v for n, one in enumerate(heard) for k, v in one._asdict().items()}
            with atomic_output(path, disposable=True) as scratch, scratch.open("wb") as file:
                np.savez_compressed(file, **arrays)
            report(f"Rendered {first + count} of {clips} clips")
        with np.load(path) as saved:
            yield from (Heard(*(saved[f"{k}{n}"] for k in Heard._fields)) for n in range(count))
