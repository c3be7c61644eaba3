"""The training loop."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from mirost.core.atomic import atomic_output
from mirost.learning.examples import FRAMES, LOUDNESS, OFFSET, ONSET, SOUNDING
from mirost.learning.muon import Muon
from mirost.learning.network import Network

BATCH, CROP = 6, 96  # clips in a step, and frames of each
_RATES = {"matrices": 0.012, "profiles": 0.01, "rest": 0.004}


class Optimiser:
    """Muon for the convolutions and Adam for the rest, on a schedule that ends at zero."""

    def __init__(self, network: Network, steps: int, pace: float = 1.0) -> None:
        self.network, self.steps, self.pace, self.step = network, steps, pace, 0
        groups: dict[str, list[Tensor]] = {name: [] for name in _RATES}
        for name, parameter in network.named_parameters():
            hidden = name.endswith("weight") and not name.startswith("heads")
            group = "profiles" if name.endswith("profiles") else "matrices" if hidden else "rest"
            groups[group].append(parameter)
        matrices, *others = ({"params": groups[name], "peak": _RATES[name]} for name in _RATES)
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
            heard, wanted = draw_batch(np.random.default_rng([seed, self.step]), shards)
            with torch.autocast("cpu", torch.bfloat16, enabled=half):
                loss = note_loss(self.network(heard), wanted)
            (loss + 0.01 * _plain_cost_loss(self.network, heard, wanted)).backward()
            torch.nn.utils.clip_grad_norm_(self.network.parameters(), 0.5)
            share = min((self.step + 1) / 60, 1, (1 - self.step / self.steps) / 0.85)
            for part in self.parts:
                for group in part.param_groups:
                    group["lr"] = group["peak"] * share * self.pace
                part.step()
                part.zero_grad()
            self.step += 1
            yield loss.item()


def draw_batch(rng: np.random.Generator, shards: Sequence[np.ndarray]) -> tuple[Tensor, Tensor]:
    """Random crops of random examples, as (heard, wanted)."""
    sizes = np.array([len(shard) for shard in shards])
    heard, wanted = [], []
    for place in rng.choice(len(shards), BATCH, p=sizes / sizes.sum()):
        example, start = rng.integers(sizes[place]), rng.integers(FRAMES - CROP + 1)
        heard.append(shards[place]["heard"][example, start : start + CROP])
        wanted.append(shards[place]["wanted"][example, start : start + CROP])
    return torch.from_numpy(np.stack(heard)).float(), torch.from_numpy(np.stack(wanted)) / 255


def mean_loss(network: Network, shard: np.ndarray) -> float:
    """The loss on whole examples, such as those of held-out instruments."""
    with torch.no_grad():
        pairs = ((torch.tensor(one["heard"]).float(), torch.tensor(one["wanted"])) for one in shard)
        return float(np.mean([note_loss(network(x[None]), y[None] / 255) for x, y in pairs]))


def note_loss(logits: Tensor, wanted: Tensor) -> Tensor:
    """Cross-entropy of the three events, and the error in loudness where a note starts."""
    weights = torch.zeros(wanted.shape[-1])
    weights[[ONSET, SOUNDING, OFFSET]] = torch.tensor([4.0, 1.0, 0.7])
    events = functional.binary_cross_entropy_with_logits(logits, wanted, weights, reduction="sum")
    # Recordings that a user brings have no loudness labels: there the target is zero.
    known = wanted[..., ONSET] * (wanted[..., LOUDNESS] > 0)
    loudness = (known * (logits[..., LOUDNESS].sigmoid() - wanted[..., LOUDNESS]).abs()).sum()
    return (events + 4 * loudness) / known.numel()


def _plain_cost_loss(network: Network, heard: Tensor, wanted: Tensor) -> Tensor:
    """Make the first profile a good cost on its own: plain OST_e should find the notes with it."""
    mass = heard[:, ::4, 0] ** 2 @ network.long.plan(slice(1))[..., 0] + 1e-5
    sounding = wanted[:, ::4, :, SOUNDING]
    return -(sounding * torch.log(mass / mass.sum(-1, keepdim=True))).sum() / (1 + sounding.sum())
