"""The network of beats: a convolution and bidirectional LSTMs over events, twice over."""

from __future__ import annotations

from typing import Self

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from mirost.learning.graph import Graph
from mirost.learning.learner import Batch, Learner
from mirost.model.file import Model
from mirost.refiners.beats.heads import HEADS

TWINS = 2  # they err in different places, so together they beat one that trained for longer
_FEATURES, _LAYERS = 261, 3
_KEY_PROFILES = 2, 11, 12  # modes x kinds of evidence x degrees
_IMPORTANCE = {
    "role": 2,
    "phase": 1,
    "count": 0.6,
    "period": 0.6,
    "metre": 0.4,
    "sway": 0.15,
    "pulse": 0.3,
}


class Beats(Learner):
    """`TWINS` networks whose logits are averaged, and beside them the profiles of the keys."""

    widest = "embed.bias"
    rate, decay, steepest = 0.012, 0.03, 2.8

    def __init__(self, width: int = 128) -> None:
        super().__init__()
        self.width = width - width % 2  # half for each direction
        self.twins = nn.ModuleList(_Twin(self.width) for _ in range(TWINS))
        self.key = np.zeros(_KEY_PROFILES, np.float32)

    @classmethod
    def restored(cls, model: Model) -> Self:
        network, stacks = cls(model.weights[cls.widest].shape[-1]), dict(model.floats)
        network.key = stacks.pop("key")
        for number, twin in enumerate(network.twins):
            twin.load_state_dict({name: torch.tensor(one[number]) for name, one in stacks.items()})
        return network

    def stored(self) -> dict[str, np.ndarray]:
        """The twins' weights are stacked, and each row is in 8 bits beside its scale."""
        arrays = {"key": self.key.astype(np.float16)}
        for name in self.twins[0].state_dict():
            stack = np.stack([twin.state_dict()[name].numpy() for twin in self.twins])
            scale = np.abs(stack).max(axis=-1, keepdims=True).clip(1e-6) / np.float32(127)
            arrays |= {name: np.rint(stack / scale).astype(np.int8), f"{name}:scale": scale}
        return arrays

    def forward(self, features: Tensor) -> Tensor:
        """Events x passages x features, to the logits of all heads."""
        return torch.stack([twin(features) for twin in self.twins]).mean(dim=0)

    def loss(self, batch: Batch) -> Tensor:
        """The heads' weighted cross-entropy. Each twin learns from passages of its own."""
        sizes, total = list(HEADS.values()), torch.zeros(())
        for number, twin in enumerate(self.twins):
            logits = twin(batch["features"][:, number::TWINS]).split(sizes, dim=2)
            answers = batch["answers"][:, number::TWINS].split(sizes, dim=2)
            for name, guess, wanted in zip(HEADS, logits, answers, strict=True):
                total = total - _IMPORTANCE[name] * (wanted * guess.log_softmax(2)).sum()
        return total * TWINS / batch["events"]

    def graph(self, typical: Batch) -> bytes:
        graph = Graph()
        features = graph.input("features", ["events", "passages", _FEATURES])
        opinions = [_TwinInGraph(graph, n, self.width).logits(features) for n in range(TWINS)]
        return graph.finish(graph.node("Mean", *opinions))


class _Twin(nn.Module):
    def __init__(self, width: int) -> None:
        super().__init__()
        half = width // 2
        self.embed = nn.Linear(_FEATURES, width)
        self.mix = nn.Linear(3 * width, width)
        self.layers = nn.ModuleList(
            nn.LSTM(width, half, bidirectional=True) for _ in range(_LAYERS)
        )
        self.answer = nn.Linear(width, sum(HEADS.values()))
        for name, bias in self.layers.named_parameters():
            if "bias_hh" in name:  # from remembering for a few events to remembering for many
                bias.data[half:width] = torch.linspace(0, 4, half)
                bias.data[:half] = torch.linspace(0, -2, half)

    def forward(self, features: Tensor) -> Tensor:
        x = self.embed(features)
        padded = functional.pad(_normalise(x).relu(), (0, 0, 0, 0, 1, 1))
        x = x + self.mix(torch.cat([padded[:-2], padded[1:-1], padded[2:]], 2)).relu()
        for layer in self.layers:
            x = x + layer(_normalise(x))[0]
        return self.answer(_normalise(x))


def _normalise(x: Tensor) -> Tensor:
    return functional.layer_norm(x, x.shape[-1:])


class _TwinInGraph:
    """`_Twin.forward`, on that `number` of the stacked weights."""

    def __init__(self, graph: Graph, number: int, width: int) -> None:
        self.graph, self.node, self.number, self.width = graph, graph.node, number, width

    def logits(self, features: str) -> str:
        node = self.node
        x = self._linear("embed", features)
        padded = node("Pad", node("Relu", self._normalise(x)), [1, 0, 0, 1, 0, 0])
        taps = [node("Slice", padded, [n], [end]) for n, end in enumerate((-2, -1, 1 << 62))]
        x = node("Add", x, node("Relu", self._linear("mix", node("Concat", *taps, axis=2))))
        for layer in range(_LAYERS):
            x = node("Add", x, self._lstm(f"layers.{layer}", self._normalise(x)))
        return self._linear("answer", self._normalise(x))

    def _weight(self, name: str) -> str:
        return self.node("Gather", self.graph.input(name), self.number)

    def _linear(self, name: str, x: str) -> str:
        product = self.node("MatMul", x, self.node("Transpose", self._weight(f"{name}.weight")))
        return self.node("Add", product, self._weight(f"{name}.bias"))

    def _normalise(self, x: str) -> str:
        return self.node("LayerNormalization", x, np.ones(self.width, np.float32))

    def _lstm(self, name: str, x: str) -> str:
        node, half = self.node, self.width // 2
        # torch has the gates input, forget, cell, output; ONNX has input, output, forget, cell.
        order = np.arange(4 * half).reshape(4, half)[[0, 3, 1, 2]].ravel()

        def both_ways(part: str) -> str:
            ways = (self._weight(f"{name}.{part}_l0{way}") for way in ("", "_reverse"))
            stacked = node("Concat", *(node("Unsqueeze", one, [0]) for one in ways), axis=0)
            return node("Gather", stacked, order, axis=1)

        biases = node("Concat", both_ways("bias_ih"), both_ways("bias_hh"), axis=1)
        weights = both_ways("weight_ih"), both_ways("weight_hh"), biases
        states = node("LSTM", x, *weights, direction="bidirectional", hidden_size=half)
        return node("Reshape", node("Transpose", states, perm=[0, 2, 1, 3]), [0, 0, -1])
