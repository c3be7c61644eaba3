"""`mirost.model.pedal` in torch, and its optimisation."""

from __future__ import annotations

import numpy as np
import torch
from torch import Tensor, nn

from mirost.learning.muon import Muon
from mirost.model.pedal import DILATIONS
from mirost.refiners.pedal.cues import OF_SOUND

_WIDTH, _BATCH = 48, 24
_DEAF = 0.25  # of the clips are given as notes alone


class Network(nn.Module):
    """Batch x frames x cues to the log odds of the pedal in each frame."""

    def __init__(self, cues: int) -> None:
        super().__init__()
        self.first, self.last = nn.Linear(cues, _WIDTH), nn.Linear(_WIDTH, 1)
        self.blocks = nn.ModuleList(nn.Linear(3 * _WIDTH, _WIDTH) for _ in DILATIONS)

    def forward(self, cues: Tensor) -> Tensor:
        x = self.first(cues)
        for block, gap in zip(self.blocks, DILATIONS, strict=True):
            wide = nn.functional.pad(x.relu(), (0, 0, gap, gap))
            x = x + block(
                torch.cat([wide[:, : -2 * gap], wide[:, gap:-gap], wide[:, 2 * gap :]], 2)
            )
        return self.last(x.relu())[..., 0]


def fit(cues: np.ndarray, down: np.ndarray, steps: int, seed: int) -> dict[str, np.ndarray]:
    """16-bit weights for clips x frames x `cues` and whether the pedal is `down`."""
    torch.manual_seed(seed)
    network = Network(cues.shape[2])
    named = dict(network.named_parameters())
    matrices = [named.pop(f"blocks.{n}.weight") for n in range(len(DILATIONS))]
    optimisers = [Muon(matrices, 0.01, 0.1), torch.optim.AdamW(named.values(), 0.004)]
    schedules = [
        torch.optim.lr_scheduler.LambdaLR(one, lambda n: min((n + 1) / 30, 1 - n / steps))
        for one in optimisers
    ]
    for _ in range(steps):
        chosen = torch.randint(len(cues), (_BATCH,)).numpy()
        given = torch.from_numpy(cues[chosen]).float()
        given[torch.rand(_BATCH) < _DEAF, :, :OF_SOUND] = 0
        # Real pianos and rooms differ from ours, so no one cue may be relied on.
        given *= 1 + 0.15 * torch.randn(_BATCH, 1, cues.shape[2])
        wanted = torch.from_numpy(down[chosen]).float()
        network.zero_grad()
        nn.functional.binary_cross_entropy_with_logits(network(given), wanted).backward()
        nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        for optimiser, schedule in zip(optimisers, schedules, strict=True):
            optimiser.step()
            schedule.step()
    return {name: one.half().numpy() for name, one in network.state_dict().items()}
