"""A whole run: material, rendered clips, optimisation with checkpoints, and the weights' file."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import torch

from mirost.files.atomic import atomic_output
from mirost.learning.beats.examples import Example, draw_example
from mirost.learning.beats.hearing import Heard, render
from mirost.learning.beats.keys import excerpts, fit_profiles
from mirost.learning.beats.material import Material
from mirost.learning.beats.network import Network, Optimiser, losses
from mirost.learning.beats.playing import Rng
from mirost.learning.plan import digest
from mirost.model.beats import NETWORKS, BeatModel

_CHECKPOINT_EVERY = 200  # steps
_RENDERED_AT_ONCE = 80  # clips
_BATCH, _LENGTH = 16, 160  # passages, and events in each
_FRESH, _POOL = 6, 2000  # new examples a step, and how many are kept to be used again


def train(
    scores: Path,
    output: Path,
    *,
    work: Path,
    bands: Sequence[Path] = (),
    soundfonts: Sequence[Path] = (),
    steps: int = 3000,
    clips: int = 640,
    report: Callable[[str], None] = lambda line: None,
) -> None:
    """Write weights like those in model/beats.npz. Files in `work` make a second call resume.

    `scores` holds the tables and archives that `Material.read` names, and `bands` are further
    folders of General MIDI files. `clips` performances are rendered with the `soundfonts`.
    """
    material = Material.read(scores, bands)
    run = work / f"beats-{digest(scores, bands, soundfonts, clips)}"
    rendered = list(_rendered(material, soundfonts, clips, run, report))
    networks = [
        optimise(material, rendered, steps, seed, run / f"checkpoint-{steps}-{seed}.npz", report)
        for seed in range(NETWORKS)
    ]
    pieces = material.songs.pieces + 3 * material.quartets.pieces
    key = fit_profiles(*excerpts(np.random.default_rng(0), pieces, 3))
    _save(output, BeatModel(networks, key).arrays())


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
            _save(path, arrays, disposable=True)
            report(f"Rendered {first + count} of {clips} clips")
        with np.load(path) as saved:
            yield from (Heard(*(saved[f"{k}{n}"] for k in Heard._fields)) for n in range(count))


def optimise(
    material: Material,
    rendered: Sequence[Heard],
    steps: int,
    seed: int,
    checkpoint: Path,
    report: Callable[[str], None],
) -> dict[str, np.ndarray]:
    """One network's weights after so many steps, going on from the checkpoint if there is one."""
    saved = dict(np.load(checkpoint)) if checkpoint.exists() else {}
    done = int(saved.pop("step", 0))
    torch.manual_seed(seed)
    torch.set_flush_denormal(True)
    batches = _batches(np.random.default_rng([seed, done]), material, rendered)
    network = Network(next(batches)[0][0].shape[1])
    if saved:
        network.load_state_dict({name: torch.from_numpy(one) for name, one in saved.items()})
    weights = {name: one.numpy() for name, one in network.state_dict().items()}
    optimiser, sums = Optimiser(network), Counter[str]()
    for step in range(done + 1, steps + 1):
        parts = losses(network, next(batches))
        pace = min(1, (step - done) / 30, 1.6 * (1.01 - step / steps))
        optimiser.step(torch.stack(list(parts.values())).sum(), pace)
        sums.update({name: loss.item() for name, loss in parts.items()})
        if step % _CHECKPOINT_EVERY == 0:
            _save(checkpoint, weights | {"step": step}, disposable=True)
            means = (f"{name} {total / _CHECKPOINT_EVERY:.3f}" for name, total in sums.items())
            report(f"Step {step} of {steps}: {', '.join(means)}")
            sums.clear()
    return weights


def _batches(rng: Rng, material: Material, rendered: Sequence[Heard]) -> Iterator[list[Example]]:
    """Making an example costs as much as learning from it, so each is used a few times."""
    pool: deque[Example] = deque(maxlen=_POOL)
    while True:
        fresh = _FRESH if len(pool) > _POOL // 5 else _BATCH
        pool.extend(draw_example(rng, material, rendered, _LENGTH) for _ in range(fresh))
        # Some batches are of short excerpts, as some inputs are.
        length = _LENGTH if rng.random() < 0.93 else rng.integers(8, 60)
        chosen = rng.integers(len(pool), size=min(64, _BATCH * _LENGTH // length))
        yield [(pool[n][0][:length], pool[n][1][:length]) for n in chosen]


def _save(path: Path, arrays: Mapping[str, Any], *, disposable: bool = False) -> None:
    with atomic_output(path, disposable=disposable) as scratch, scratch.open("wb") as file:
        np.savez_compressed(file, **arrays)
