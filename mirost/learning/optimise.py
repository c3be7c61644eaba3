"""The training loop."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor

from mirost.files.atomic import atomic_output
from mirost.learning.learner import Learner, Lessons
from mirost.learning.muon import Muon

_OUTERMOST = "heads", "answer", "last", "first.weight"  # layers that Muon does not suit


class Optimiser:
    """Muon for the inner matrices and Adam for the rest, on a schedule that ends at zero."""

    def __init__(self, network: Learner, steps: int, pace: float = 1.0) -> None:
        self.network, self.steps, self.pace, self.step = network, steps, pace, 0
        rates = {"matrices": network.rate, "profiles": 0.01, "gate": 0.03, "rest": 0.004}
        groups: dict[str, list[Tensor]] = {name: [] for name in rates}
        for name, parameter in network.named_parameters():
            if parameter.requires_grad:
                groups[_group_of(name)].append(parameter)
        matrices, *others = (
            {"params": groups[name], "peak": rates[name]} for name in rates if groups[name]
        )
        self.parts = [
            Muon([matrices], weight_decay=network.decay),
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

    def run(self, lessons: Lessons, seed: int) -> Iterator[float]:
        """Take the remaining steps, and yield each one's loss."""
        # Without native bfloat16 its emulation is many times slower than float32.
        half = self.network.in_bfloat16 and torch.cpu._is_avx512_bf16_supported()
        warming = min(60, self.steps / 8)  # steps
        while self.step < self.steps:
            torch.manual_seed(seed + self.step)
            batch = lessons.draw(np.random.default_rng([seed, self.step]))
            with torch.autocast("cpu", torch.bfloat16, enabled=half):
                loss = self.network.loss(batch)
            (loss + self.network.aside(batch)).backward()
            torch.nn.utils.clip_grad_norm_(self.network.parameters(), self.network.steepest)
            share = min((self.step + 1) / warming, 1, (1 - self.step / self.steps) / 0.85)
            for part in self.parts:
                for group in part.param_groups:
                    group["lr"] = group["peak"] * share * self.pace
                part.step()
                part.zero_grad()
            self.step += 1
            yield loss.item()


def _group_of(parameter: str) -> str:
    if parameter.endswith("profiles"):
        return "profiles"
    if parameter.startswith(("gate", "blanks")):  # these are new where all else is known
        return "gate"
    outermost = any(f".{layer}" in f".{parameter}" for layer in _OUTERMOST)
    return "matrices" if "weight" in parameter and not outermost else "rest"
