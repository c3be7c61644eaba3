"""A whole training run: examples, optimisation with checkpoints, and export."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch

from mirost.errors import RecipeError
from mirost.learning import shards
from mirost.learning.export import NETWORKS, export, restore
from mirost.learning.network import Learner, Network
from mirost.learning.optimise import Optimiser, draw_batch, mean_loss
from mirost.learning.plan import Data, digest
from mirost.learning.song.networks import Lines
from mirost.model.file import Model, Task

CHECKPOINT_EVERY = 250  # steps
_FINE_TUNING_PACE = 0.15
_CALIBRATION_BATCHES = 12


def train(
    data: Data,
    *,
    steps: int,
    work: Path,
    task: Task = "notes",
    width: int | None = None,
    jobs: int | None = None,
    start: Model | None = None,
    pace: float | None = None,
    recordings: Sequence[tuple[Path, Path]] = (),
    report: shards.Report = lambda line: None,
) -> Model:
    """Train a new network, or go on from `start`. Files in `work` make a second call resume.

    `pace` scales the learning rates. By default it is low where `start` knows the task already.
    """
    if jobs:
        torch.set_num_threads(jobs)
    torch.manual_seed(data.seed)
    torch.set_flush_denormal(True)
    network = _network(task, start, width, data.live)
    real = [shards.recorded(audio, notes, data.live, work) for audio, notes in recordings]
    if task == "notes":
        synthetic, held_out = shards.synthetic(data, work, report)
    else:
        synthetic, held_out = shards.songs(data, work, report), None
    if not real and not synthetic:
        raise RecipeError("There is nothing to train on; give --recordings or some --clips.")
    # Recordings make up at least about half of each batch.
    examples = synthetic + real * max(1, round(data.clips / max(1, sum(map(len, real)))))

    pace = pace or (_FINE_TUNING_PACE if start and start.task == task else 1.0)
    optimiser = Optimiser(network, steps, pace)
    sources = [Path(getattr(shard, "filename", "")).name for shard in real]
    settings = digest(data, steps, task, width, pace, start and start.graph, sources)
    checkpoint = work / f"checkpoint-{settings}.npz"
    if checkpoint.exists():
        optimiser.resume(checkpoint)
        report(f"Resuming after step {optimiser.step}")
    losses = []
    for loss in optimiser.run(examples, data.seed):
        losses.append(loss)
        if optimiser.step % CHECKPOINT_EVERY == 0 or optimiser.step == steps:
            optimiser.save(checkpoint)
            report(f"Step {optimiser.step} of {steps}: loss {np.mean(losses):.4f}")
            losses.clear()
    if held_out is not None:
        report(f"Loss on held-out instruments: {mean_loss(network, held_out):.4f}")
    rng, heard = np.random.default_rng(data.seed), network.fields[0]
    typical = [draw_batch(rng, examples, network)[heard] for _ in range(_CALIBRATION_BATCHES)]
    return export(network, torch.cat(typical))


def _network(task: Task, start: Model | None, width: int | None, live: bool) -> Learner:
    if start is None:
        return NETWORKS[task](width, live) if width else NETWORKS[task](live=live)
    network = restore(start)
    if start.task == task:
        return network
    if task == "lines" and isinstance(network, Network) and not start.live:
        return Lines.taught_by(network)
    raise RecipeError(f"A model of {task} cannot go on from this model of {start.task}.")
