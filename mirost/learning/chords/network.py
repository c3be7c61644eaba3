"""The network that names chords. It sees each beat from each of the twelve roots in turn."""

from __future__ import annotations

import numpy as np
import torch
from torch import Tensor, nn

from mirost.learning.graph import Graph
from mirost.learning.learner import Batch, Learner
from mirost.notes.harmony import QUALITIES
from mirost.refiners.chords.evidence import CHANNELS

IGNORED = -100  # the label of a beat that teaches nothing

_REACH = 2  # beats on each side
# For each root, where each channel's pitch classes lie in a beat's flat row, from the root up.
_FROM_ROOT = np.array(
    [
        [12 * channel + (root + step) % 12 for channel in range(CHANNELS) for step in range(12)]
        for root in range(12)
    ]
)


class Chords(Learner):
    """Batch x beats x channels x 12 to the log odds of each chord, and last of "no chord"."""

    widest = "first.bias"
    rate, decay, steepest = 0.01, 0.1, 1.0

    def __init__(self, width: int = 48) -> None:
        super().__init__()
        self.first, self.inner = nn.Linear(12 * CHANNELS, width), nn.Linear(width, width)
        self.around = nn.Linear((2 * _REACH + 1) * width, width)
        self.last = nn.Linear(width, len(QUALITIES) + 1)
        self.dropout = nn.Dropout(0.15)

    def forward(self, channels: Tensor) -> Tensor:
        """It answers for all beats but the `context`."""
        x = self.dropout(self.first(channels.flatten(2)[..., _FROM_ROOT]).relu())
        x = x + self.inner(x).relu()
        count = x.shape[1] - 2 * _REACH
        taps = [x[:, first : first + count] for first in range(2 * _REACH + 1)]
        x = taps[_REACH] + self.around(torch.cat(taps, dim=-1)).relu()
        odds = self.last(self.dropout(x)).transpose(2, 3)  # qualities x roots
        return torch.cat([odds[:, :, :-1].flatten(2), odds[:, :, -1].mean(2, keepdim=True)], dim=2)

    def loss(self, batch: Batch) -> Tensor:
        wanted = batch["chords"][:, _REACH:-_REACH].flatten()
        odds = self(batch["channels"]).flatten(0, 1)
        return nn.functional.cross_entropy(odds, wanted, ignore_index=IGNORED)

    def context(self) -> tuple[int, int]:
        return _REACH, _REACH

    def graph(self, typical: Batch) -> bytes:
        """The same for one piece, with no batch."""
        graph = Graph()

        def linear(name: str, x: str) -> str:
            weight = graph.node("Transpose", graph.input(f"{name}.weight"))
            return graph.node("Add", graph.node("MatMul", x, weight), graph.input(f"{name}.bias"))

        def residual(kept: str, name: str, x: str) -> str:
            return graph.node("Add", kept, graph.node("Relu", linear(name, x)))

        flat = graph.node("Flatten", graph.input("channels", ["beats", CHANNELS, 12]))
        x = graph.node("Relu", linear("first", graph.node("Gather", flat, _FROM_ROOT, axis=1)))
        x = residual(x, "inner", x)
        ends = [tap - 2 * _REACH or 1 << 62 for tap in range(2 * _REACH + 1)]
        taps = [graph.node("Slice", x, [first], [end]) for first, end in enumerate(ends)]
        x = residual(taps[_REACH], "around", graph.node("Concat", *taps, axis=2))
        odds = graph.node("Transpose", linear("last", x), perm=[0, 2, 1])
        chords = graph.node("Flatten", graph.node("Slice", odds, [0], [-1], [1]))
        by_root = graph.node("Flatten", graph.node("Slice", odds, [-1], [1 << 62], [1]))
        no_chord = graph.node("MatMul", by_root, np.full((12, 1), 1 / 12, np.float32))
        return graph.finish(graph.node("Concat", chords, no_chord, axis=1))
