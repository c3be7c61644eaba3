"""The network that hears the sustain pedal: dilated convolutions over time."""

from __future__ import annotations

import torch
from torch import Tensor, nn

from mirost.learning.graph import Graph
from mirost.learning.learner import Batch, Learner

_CUES = 106  # the rows of `mirost.refiners.pedal.cues.find_cues`
_DILATIONS = (1, 2, 4, 8, 16, 32, 3, 1)


class Pedal(Learner):
    """Batch x frames x cues to the log odds of the pedal in each frame."""

    widest = "first.bias"
    rate, decay, steepest = 0.01, 0.1, 1.0

    def __init__(self, width: int = 48) -> None:
        super().__init__()
        self.first, self.last = nn.Linear(_CUES, width), nn.Linear(width, 1)
        self.blocks = nn.ModuleList(nn.Linear(3 * width, width) for _ in _DILATIONS)

    def forward(self, cues: Tensor) -> Tensor:
        x = self.first(cues)
        for block, gap in zip(self.blocks, _DILATIONS, strict=True):
            wide = nn.functional.pad(x.relu(), (0, 0, gap, gap))
            taps = wide[:, : -2 * gap], wide[:, gap:-gap], wide[:, 2 * gap :]
            x = x + block(torch.cat(taps, dim=2))
        return self.last(x.relu())[..., 0]

    def loss(self, batch: Batch) -> Tensor:
        return nn.functional.binary_cross_entropy_with_logits(self(batch["cues"]), batch["down"])

    def context(self) -> tuple[int, int]:
        return sum(_DILATIONS), sum(_DILATIONS)

    def graph(self, typical: Batch) -> bytes:
        """From cues x frames, to the log odds in all frames but the `context`."""
        graph = Graph()

        def linear(name: str, x: str) -> str:
            weights = graph.input(f"{name}.weight"), graph.input(f"{name}.bias")
            return graph.node("Gemm", x, *weights, transB=1)

        def cut(x: str, early: int, late: int) -> str:
            return graph.node("Slice", x, [early], [-late or 1 << 62])

        x = linear("first", graph.node("Transpose", graph.input("cues", [_CUES, "frames"])))
        for number, gap in enumerate(_DILATIONS):
            heard = graph.node("Relu", x)
            taps = [cut(heard, tap * gap, (2 - tap) * gap) for tap in range(3)]
            change = linear(f"blocks.{number}", graph.node("Concat", *taps, axis=1))
            x = graph.node("Add", cut(x, gap, gap), change)
        return graph.finish(graph.node("Reshape", linear("last", graph.node("Relu", x)), [-1]))
