"""Training the network that shares a keyboard's notes between two staves."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

import numpy as np
import torch
from torch import nn

from mirost.files.atomic import atomic_output
from mirost.learning.hands.examples import examples, read_pieces
from mirost.model.hands import DILATIONS

_WIDTH = 48
_BATCH, _NOTES = 24, 128
_HELD_OUT = 20  # one piece in so many


class Network(nn.Module):
    """What `mirost.model.hands.log_odds` computes."""

    def __init__(self, inputs: int) -> None:
        super().__init__()
        self.first = nn.Conv1d(inputs, _WIDTH, 1)
        self.layers = nn.ModuleList(
            nn.Conv1d(_WIDTH, _WIDTH, 3, padding=dilation, dilation=dilation)
            for dilation in DILATIONS
        )
        self.last = nn.Conv1d(_WIDTH, 1, 1)

    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        state = self.first(inputs.mT)
        for layer in self.layers:
            state = state + layer(state).relu()
        return self.last(state)[:, 0]


def train_hands(
    scores: Path,
    output: Path,
    *,
    steps: int = 5000,
    seed: int = 0,
    report: Callable[[str], None] = lambda line: None,
) -> None:
    """Fit the weights to the tables of Lieder and quartets in the folder `scores`."""
    rng = np.random.default_rng(seed)
    torch.manual_seed(seed)
    pieces = read_pieces(scores)
    held_out = examples(pieces[::_HELD_OUT], rng)
    del pieces[::_HELD_OUT]
    inputs, lower = map(torch.from_numpy, examples(2 * pieces, rng))

    network = Network(inputs.shape[1])
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.05)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 4e-3, total_steps=steps)
    for _ in range(steps):
        rows = rng.integers(len(lower) - _NOTES, size=(_BATCH, 1)) + np.arange(_NOTES)
        odds = network(inputs[rows].float())
        optimiser.zero_grad()
        nn.functional.binary_cross_entropy_with_logits(odds, lower[rows].float()).backward()
        optimiser.step()
        schedule.step()

    with torch.no_grad():
        guess = network(torch.from_numpy(held_out[0]).float()[None])[0].numpy() > 0
    report(f"Notes of held-out pieces on the right staff: {np.mean(guess == held_out[1]):.3f}")
    weights = {name: value.half().numpy() for name, value in network.state_dict().items()}
    with atomic_output(output) as scratch, scratch.open("wb") as file:
        np.savez_compressed(file, allow_pickle=False, **weights)
