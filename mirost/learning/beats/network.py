"""The network in torch, and its optimisation. `mirost.refiners.beats.network` runs it in NumPy."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from mirost.learning.beats.examples import Example
from mirost.learning.muon import Muon
from mirost.refiners.beats.network import HEADS, LAYERS

_WIDTH = 128
_IMPORTANCE = {
    "role": 2,
    "phase": 1,
    "count": 0.6,
    "period": 0.6,
    "metre": 0.4,
    "sway": 0.15,
    "pulse": 0.3,
}


class Network(nn.Module):
    """Events x passages x features to the logits of all heads."""

    def __init__(self, features: int) -> None:
        super().__init__()
        self.embed = nn.Linear(features, _WIDTH)
        self.mix = nn.Linear(3 * _WIDTH, _WIDTH)
        self.layers = nn.ModuleList(
            nn.LSTM(_WIDTH, _WIDTH // 2, bidirectional=True) for _ in range(LAYERS)
        )
        self.answer = nn.Linear(_WIDTH, sum(HEADS.values()))
        for name, bias in self.layers.named_parameters():
            if "bias_hh" in name:  # from remembering for a few events to remembering for many
                bias.data[_WIDTH // 2 : _WIDTH] = torch.linspace(0, 4, _WIDTH // 2)
                bias.data[: _WIDTH // 2] = torch.linspace(0, -2, _WIDTH // 2)

    def forward(self, features: Tensor) -> Tensor:
        x = self.embed(features)
        padded = functional.pad(_normalise(x).relu(), (0, 0, 0, 0, 1, 1))
        x = x + self.mix(torch.cat([padded[:-2], padded[1:-1], padded[2:]], 2)).relu()
        for layer in self.layers:
            x = x + layer(_normalise(x))[0]
        return self.answer(_normalise(x))


def _normalise(x: Tensor) -> Tensor:
    return functional.layer_norm(x, (_WIDTH,))


def losses(network: Network, examples: Sequence[Example]) -> dict[str, Tensor]:
    """Each head's weighted cross-entropy."""
    features, answers = (
        nn.utils.rnn.pad_sequence([torch.from_numpy(np.ascontiguousarray(one)) for one in column])
        for column in zip(*examples, strict=True)
    )
    sizes, events = list(HEADS.values()), sum(len(one) for one, _ in examples)
    heads = zip(HEADS, network(features).split(sizes, 2), answers.split(sizes, 2), strict=True)
    return {
        name: -_IMPORTANCE[name] * (wanted * logits.log_softmax(2)).sum() / events
        for name, logits, wanted in heads
    }


class Optimiser:
    """Muon for the inner matrices and Adam for the rest."""

    def __init__(self, network: Network) -> None:
        named = dict(network.named_parameters())
        inner = [one for name, one in named.items() if one.ndim == 2 and "answer" not in name]
        rest = [one for name, one in named.items() if one.ndim < 2 or "answer" in name]
        self.network = network
        self._parts = [
            (Muon(inner, weight_decay=0.03), 0.012),
            (torch.optim.AdamW(rest, betas=(0.9, 0.98), weight_decay=0), 0.004),
        ]

    def step(self, loss: Tensor, pace: float) -> None:
        self.network.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(self.network.parameters(), 2.0)
        for part, rate in self._parts:
            part.param_groups[0]["lr"] = rate * pace
            part.step()
