"""The training loop."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor

from mirost.files.atomic import atomic_output
from mirost.learning.examples import FRAMES
from mirost.learning.muon import Muon
from mirost.learning.network import Batch, Learner

_RATES = {"matrices": 0.012, "profiles": 0.01, "rest": 0.004}


class Optimiser:
    """Muon for the convolutions and Adam for the rest, on a schedule that ends at zero."""

    def __init__(self, network: Learner, steps: int, pace: float = 1.0) -> None:
        self.network, self.steps, self.pace, self.step = network, steps, pace, 0
        groups: dict[str, list[Tensor]] = {name: [] for name in _RATES}
        for name, parameter in network.named_parameters():
            hidden = name.endswith("weight") and not name.startswith("heads")
            group = "profiles" if name.endswith("profiles") else "matrices" if hidden else "rest"
            groups[group].append(parameter)
        matrices, *others = (
            {"params": groups[name], "peak": _RATES[name]} for name in _RATES if groups[name]
        )
        self.parts = [
            Muon([matrices], weight_decay=0.015),
            torch.optim.Adam(others, betas=(0.9, 0.99)),
        ]

    def save(self, path: Path) -> None:
        """Write a checkpoint, as plain arrays."""
        arrays: dict[str, Any] = {"step": self.step}
        for name, parameter in self.network.named_parameters():
            arrays[name] = parameter.detach().numpy()
            for part in self.parts:
                moments = part.state.get(parameter, {})
                arrays |= {f"{name}:{key}": moment.numpy() for key, moment in moments.items()}
        with atomic_output(path, disposable=True) as scratch:
            np.savez(scratch, **arrays)

    def resume(self, path: Path) -> None:
        """Go on from a checkpoint, exactly as if there had been no break."""
        parameters = dict(self.network.named_parameters())
        owners = {
            one: part for part in self.parts for g in part.param_groups for one in g["params"]
        }
        with np.load(path, allow_pickle=False) as archive:
            for key, array in archive.items():
                name, _, moment = key.partition(":")
                if name == "step":
                    self.step = int(array)
                elif moment:
                    owners[parameters[name]].state[parameters[name]][moment] = torch.tensor(array)
                else:
                    parameters[name].data = torch.tensor(array)

    def run(self, shards: Sequence[np.ndarray], seed: int) -> Iterator[float]:
        """Take the remaining steps, and yield each one's loss."""
        # Without native bfloat16 its emulation is many times slower than float32.
        half = torch.cpu._is_avx512_bf16_supported()
        while self.step < self.steps:
            batch = draw_batch(np.random.default_rng([seed, self.step]), shards, self.network)
            torch.manual_seed(seed + self.step)
            with torch.autocast("cpu", torch.bfloat16, enabled=half):
                loss = self.network.loss(batch)
            (loss + self.network.aside(batch)).backward()
            torch.nn.utils.clip_grad_norm_(self.network.parameters(), 0.5)
            share = min((self.step + 1) / 60, 1, (1 - self.step / self.steps) / 0.85)
            for part in self.parts:
                for group in part.param_groups:
                    group["lr"] = group["peak"] * share * self.pace
                part.step()
                part.zero_grad()
            self.step += 1
            yield loss.item()


def draw_batch(rng: np.random.Generator, shards: Sequence[np.ndarray], network: Learner) -> Batch:
    """Random crops of random examples, as many and as long as the network wants them."""
    sizes = np.array([len(shard) for shard in shards])
    crops = []
    for place in rng.choice(len(shards), network.clips, p=sizes / sizes.sum()):
        example, start = rng.integers(sizes[place]), rng.integers(FRAMES - network.crop + 1)
        crops.append((shards[place], example, slice(start, start + network.crop)))
    return {
        name: _tensor(np.stack([shard[name][example, frames] for shard, example, frames in crops]))
        for name in network.fields
    }


def mean_loss(network: Learner, shard: np.ndarray) -> float:
    """The loss on whole examples, such as those of held-out instruments."""
    batches = ({name: _tensor(one[name][None]) for name in network.fields} for one in shard)
    with torch.no_grad():
        return float(np.mean([network.loss(batch) for batch in batches]))


def _tensor(stored: np.ndarray) -> Tensor:
    values = torch.tensor(stored).float()
    return values / 255 if stored.dtype == np.uint8 else values
