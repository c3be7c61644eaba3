"""A whole training run: examples, optimisation with checkpoints, and export."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch

from mirost.core.errors import RecipeError
from mirost.learning import shards
from mirost.learning.export import export, restore
from mirost.learning.network import Network
from mirost.learning.optimise import Optimiser, draw_batch, mean_loss
from mirost.learning.plan import Data, digest
from mirost.model.file import Model

CHECKPOINT_EVERY = 250  # steps
_FINE_TUNING_PACE = 0.15
_CALIBRATION_BATCHES = 12


def train(
    data: Data,
    *,
    steps: int,
    work: Path,
    width: int = 32,
    jobs: int | None = None,
    start: Model | None = None,
    recordings: Sequence[tuple[Path, Path]] = (),
    report: shards.Report = lambda line: None,
) -> Model:
    """Train a new network, or go on from `start`. Files in `work` make a second call resume."""
    real = [shards.recorded(audio, notes, data.live, work) for audio, notes in recordings]
    synthetic, held_out = shards.synthetic(data, work, report)
    if not real and not synthetic:
        raise RecipeError("There is nothing to train on; give --recordings or some --clips.")
    # Recordings make up at least about half of each batch.
    examples = synthetic + real * max(1, round(data.clips / max(1, sum(map(len, real)))))

    if jobs:
        torch.set_num_threads(jobs)
    torch.manual_seed(data.seed)
    torch.set_flush_denormal(True)
    network = restore(start) if start else Network(width, data.live)
    optimiser = Optimiser(network, steps, _FINE_TUNING_PACE if start else 1.0)
    sources = [Path(getattr(shard, "filename", "")).name for shard in real]
    checkpoint = (
        work / f"checkpoint-{digest(data, steps, width, start and start.graph, sources)}.npz"
    )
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
    rng = np.random.default_rng(data.seed)
    typical = [draw_batch(rng, examples)[0] for _ in range(_CALIBRATION_BATCHES)]
    return export(network, torch.cat(typical))
