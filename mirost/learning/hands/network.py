"""The network of the hands: dilated convolutions over the notes, chord by chord and bottom up."""

from __future__ import annotations

from torch import Tensor, nn

from mirost.learning.graph import Graph
from mirost.learning.learner import Batch, Learner

_INPUTS = 24  # the columns of `mirost.refiners.score.hands.describe`
_DILATIONS = (1, 2, 4, 8, 1, 3)


class Hands(Learner):
    """Batch x notes x inputs, to the log odds that each note is on the lower staff."""

    widest = "first.bias"
    rate, decay, steepest = 0.005, 0.05, 1.0

    def __init__(self, width: int = 48) -> None:
        super().__init__()
        self.first = nn.Conv1d(_INPUTS, width, 1)
        self.layers = nn.ModuleList(
            nn.Conv1d(width, width, 3, padding=gap, dilation=gap) for gap in _DILATIONS
        )
        self.last = nn.Conv1d(width, 1, 1)

    def forward(self, notes: Tensor) -> Tensor:
        state = self.first(notes.mT)
        for layer in self.layers:
            state = state + layer(state).relu()
        return self.last(state)[:, 0]

    def loss(self, batch: Batch) -> Tensor:
        return nn.functional.binary_cross_entropy_with_logits(self(batch["notes"]), batch["lower"])

    def graph(self, typical: Batch) -> bytes:
        graph = Graph()

        def convolve(name: str, x: str, gap: int = 0) -> str:
            weights = graph.input(f"{name}.weight"), graph.input(f"{name}.bias")
            return graph.node("Conv", x, *weights, dilations=[max(1, gap)], pads=[gap, gap])

        notes = graph.node("Transpose", graph.input("notes", ["notes", _INPUTS]))
        state = convolve("first", graph.node("Unsqueeze", notes, [0]))
        for number, gap in enumerate(_DILATIONS):
            change = graph.node("Relu", convolve(f"layers.{number}", state, gap))
            state = graph.node("Add", state, change)
        return graph.finish(graph.node("Reshape", convolve("last", state), [-1]))
