"""Dilated convolutions over time, from each frame's cues to a few log odds."""

from __future__ import annotations

from typing import ClassVar

import torch
from torch import Tensor, nn

from mirost.learning.graph import Graph
from mirost.learning.learner import Batch, Learner


class Dilated(Learner):
    """Batch x frames x `cues` to batch x frames x `answers`."""

    cues: ClassVar[int]
    answers: ClassVar[int]
    dilations: ClassVar[tuple[int, ...]]
    widest = "first.bias"
    rate, decay, steepest = 0.01, 0.1, 1.0

    def __init__(self, width: int = 48) -> None:
        super().__init__()
        self.first, self.last = nn.Linear(self.cues, width), nn.Linear(width, self.answers)
        self.blocks = nn.ModuleList(nn.Linear(3 * width, width) for _ in self.dilations)

    def forward(self, cues: Tensor) -> Tensor:
        x = self.first(cues)
        for block, gap in zip(self.blocks, self.dilations, strict=True):
            wide = nn.functional.pad(x.relu(), (0, 0, gap, gap))
            taps = wide[:, : -2 * gap], wide[:, gap:-gap], wide[:, 2 * gap :]
            x = x + block(torch.cat(taps, dim=2))
        return self.last(x.relu())

    def context(self) -> tuple[int, int]:
        return sum(self.dilations), sum(self.dilations)

    def graph(self, typical: Batch) -> bytes:
        """From cues x frames, to one flat row of the answers in all frames but the `context`."""
        graph = Graph()

        def linear(name: str, x: str) -> str:
            weights = graph.input(f"{name}.weight"), graph.input(f"{name}.bias")
            return graph.node("Gemm", x, *weights, transB=1)

        def cut(x: str, early: int, late: int) -> str:
            return graph.node("Slice", x, [early], [-late or 1 << 62])

        x = linear("first", graph.node("Transpose", graph.input("cues", [self.cues, "frames"])))
        for number, gap in enumerate(self.dilations):
            heard = graph.node("Relu", x)
            taps = [cut(heard, tap * gap, (2 - tap) * gap) for tap in range(3)]
            change = linear(f"blocks.{number}", graph.node("Concat", *taps, axis=1))
            x = graph.node("Add", cut(x, gap, gap), change)
        return graph.finish(graph.node("Reshape", linear("last", graph.node("Relu", x)), [-1]))
