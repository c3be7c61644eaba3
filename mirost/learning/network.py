"""The network in torch: learned transport, then convolutions over time and pitch."""

from __future__ import annotations

import functools
from typing import Self

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from mirost.learning.eight_bits import EightBits, Quantised
from mirost.learning.examples import HEADS, LOUDNESS, OFFSET, ONSET, SOUNDING
from mirost.learning.layers import FLOOR, GAIN, Convolution, Start, Transport, stack
from mirost.learning.learner import Batch, Learner
from mirost.model.file import Model
from mirost.model.inputs import NOTES

_COMB, _HIGH = (1, 2, 3, 4, 5, 6), (9, 10, 11, 12, 13)
LONG_STARTS: list[Start] = [
    (_COMB, 0),
    *(((multiple,), 0) for multiple in (1 / 3, 1 / 2, 1, 1.5, 2, 3, 4, 5, 6, 7, 8)),
    *(((multiple,), side) for multiple in (1, 2, 3) for side in (-1, 1)),
    *(((4, 5, 6), side) for side in (-1, 1)),
    (_HIGH, 0),
    ((2.5, 3.5, 4.5), 0),
]
SHORT_STARTS: list[Start] = [
    *(((multiple,), 0) for multiple in (1 / 2, 1, 2, 3, 4, 5)),
    ((6, 7, 8), 0),
    (_HIGH, 0),
    ((1.5, 2.5, 3.5), 0),
]
# In (frames, semitones): the pitch steps are the intervals at which notes share partials.
DILATIONS = (((1, 12), (2, 1)), ((1, 19), (4, 7)), ((1, 1), (8, 12)), ((3, 24), (1, 5)))
_CHANNELS = len(LONG_STARTS) + len(SHORT_STARTS) + 1  # the last is the note's register


class Listener(Learner):
    """Convolutions over frames. A step takes the `fields` of so many `clips` of `crop` frames."""

    fields: tuple[str, ...]
    clips: int
    crop: int
    widest, in_bfloat16 = "stem.bias", True

    def context(self) -> tuple[int, int]:
        layers = [layer for layer in self.modules() if isinstance(layer, Convolution)]
        return sum(layer.past for layer in layers), sum(layer.future for layer in layers)


class Network(Listener):
    """Batch x frames x 2 windows x bins, to batch x frames x notes x `HEADS` logits.

    Behind a recipe's own cost it is also given what that has `carried`: batch x frames x notes.
    """

    fields: tuple[str, ...] = "heard", "wanted"
    clips, crop = 6, 96
    rows = range(NOTES)
    memory: tuple[int, ...] = ()  # the dilations of layers over time alone, which remember longer

    def __init__(self, width: int = 32, live: bool = False) -> None:
        """A `live` network looks only one frame ahead."""
        super().__init__()
        self.width, self.live = width, live
        self.long, self.short = (Transport(one, self.rows) for one in (LONG_STARTS, SHORT_STARTS))
        self.stem = Convolution(_CHANNELS, width, gain=1.0)
        hidden = functools.partial(Convolution, width, width, causal=live)
        self.first = stack(hidden(one) for one, _ in DILATIONS)
        self.second = stack(hidden(two, gain=0.3) for _, two in DILATIONS)
        self.overview = hidden(size=(3, 1), gain=0.1)
        self.heads = Convolution(width, len(HEADS), size=(1, 1), gain=0.1)
        self.heads.bias.data = torch.tensor([-5.0, -3.0, -5.0, 0.0])
        self.register = torch.linspace(-1.5, 1.5, NOTES)[self.rows]  # how high each note is
        self.tower = stack([])
        if self.memory:
            wide = 2 * width
            self.tower.append(Convolution(width, wide, size=(1, 1)))
            self.tower.extend(Convolution(wide, wide, (one, 1), (3, 1)) for one in self.memory)
            self.tower.append(Convolution(wide, width, size=(1, 1), gain=0.05))

    @classmethod
    def restored(cls, model: Model) -> Self:
        network = cls(len(model.weights[cls.widest]), model.live)
        network.take_cost(bool(model.behind and model.behind.cost))
        network.load_state_dict({name: torch.tensor(one) for name, one in model.floats.items()})
        return network

    def take_cost(self, wanted: bool) -> None:
        """Add or drop the channel of a recipe's own cost. A new one changes no answer yet."""
        taps = self.stem.weight.data.unflatten(1, (9, -1))
        taps = functional.pad(taps, (0, _CHANNELS + wanted - taps.shape[2]))
        self.stem.weight = nn.Parameter(taps.flatten(1))
        self.fields = (*type(self).fields, "carried") if wanted else type(self).fields

    def transported(self, heard: Tensor) -> Tensor:
        return torch.cat([self.long(heard[:, :, 0]), self.short(heard[:, :, 1])], dim=-1)

    def features(self, heard: Tensor, carried: Tensor | None = None) -> Tensor:
        levels = torch.log(GAIN * self.transported(heard) + FLOOR)
        channels = [levels, self.register.to(levels.dtype)[:, None].expand(*levels.shape[:3], 1)]
        if carried is not None:
            channels.append(torch.log(GAIN * carried + FLOOR)[..., None].to(levels.dtype))
        return torch.cat(channels, dim=-1).permute(0, 3, 1, 2)

    def front(self, heard: Tensor, carried: Tensor | None) -> Tensor:
        """The stem and the first block."""
        x = self.stem(self.features(heard, carried)).relu_()
        return self.second[0](self.first[0](x).relu_()).add_(x).relu_()

    def deep(self) -> list[tuple[Convolution, Convolution]]:
        """The two layers of each further block."""
        return list(zip(self.first, self.second, strict=True))[1:]

    def widen(self, x: Tensor) -> Tensor:
        """Tell every note what the whole keyboard is doing: attacks, tuning, timbre."""
        return x + self.overview(functional.max_pool2d(x, (1, len(self.rows))))

    def remember(self, x: Tensor) -> Tensor:
        """Tell every note what the keyboard does in the second around it: who plays, and when."""
        entrance, *layers, way_out = self.tower
        summary = entrance(functional.max_pool2d(x, (1, len(self.rows)))).relu()
        for layer in layers:
            summary = summary + layer(summary).relu()
        return x + way_out(summary)

    def forward(self, heard: Tensor, carried: Tensor | None = None) -> Tensor:
        x = self.widen(self.front(heard, carried))
        for depth, (first, second) in enumerate(self.deep(), 1):
            if depth == 3 and self.memory:
                x = self.remember(x)
            x = (x + second(first(x).relu_())).relu_()
        return self.heads(x).permute(0, 2, 3, 1).float()

    def loss(self, batch: Batch) -> Tensor:
        logits, wanted = self(batch["heard"], batch.get("carried")), batch["wanted"]
        return notes_loss(logits, wanted) / wanted[..., ONSET].numel()

    def aside(self, batch: Batch) -> Tensor | float:
        """Make the first profile a good cost on its own: plain OST_e should find notes with it."""
        mass = batch["heard"][:, ::4, 0] ** 2 @ self.long.plan(slice(1))[..., 0] + 1e-5
        sounding = batch["wanted"][:, ::4, :, SOUNDING]
        shares = torch.log(mass / mass.sum(-1, keepdim=True))
        return -0.01 * (sounding * shares).sum() / (1 + sounding.sum())

    def graph(self, typical: Batch) -> bytes:
        graph = EightBits()
        return graph.answer(graph.node("Sigmoid", self.write(graph, typical)), len(self.rows))

    def write(self, graph: EightBits, typical: Batch) -> str:
        """Add `forward` to the graph, and name its logits."""
        x = self.write_front(graph, typical)
        for depth, (first, second) in enumerate(self.deep(), 1):
            if depth == 3 and self.memory:
                entrance, *layers, way_out = self.tower
                summary = graph.convolve(graph.pool(x), entrance, rectify=True)
                for layer in layers:
                    summary = graph.add(summary, graph.convolve(summary, layer, rectify=True))
                x = graph.add_to_all_notes(x, graph.convolve(summary, way_out))
            inner = graph.convolve(x, first, rectify=True)
            x = graph.add(x, graph.convolve(inner, second), rectify=True)
        return graph.heads(x, self.heads)

    def write_front(self, graph: EightBits, typical: Batch) -> Quantised:
        """Add `front` and `widen` to the graph."""
        plans = {"long": self.long.plan().numpy(), "short": self.short.plan().numpy()}
        exact = self.features(typical["heard"], typical.get("carried"))
        features = graph.features(plans, self.register.numpy(), exact, carried="carried" in typical)
        x = graph.convolve(features, self.stem, rectify=True)
        inner = graph.convolve(x, self.first[0], rectify=True)
        x = graph.add(x, graph.convolve(inner, self.second[0]), rectify=True)
        return graph.add_to_all_notes(x, graph.convolve(graph.pool(x), self.overview))

    def stored(self) -> dict[str, np.ndarray]:
        """The profiles are also a cost for other unmixers, and keep their precision."""
        exact = {name: one.numpy() for name, one in self.state_dict().items() if "profiles" in name}
        return super().stored() | exact


def notes_loss(logits: Tensor, wanted: Tensor) -> Tensor:
    """The sum of the three events' cross-entropy, and of the error in loudness at onsets."""
    weights = torch.zeros(len(HEADS))
    weights[[ONSET, SOUNDING, OFFSET]] = torch.tensor([4.0, 1.0, 0.7])
    events = functional.binary_cross_entropy_with_logits(logits, wanted, weights, reduction="sum")
    loudness = loudness_loss(logits[..., LOUDNESS], wanted[..., LOUDNESS], wanted[..., ONSET])
    return events + 4 * loudness


def loudness_loss(logits: Tensor, wanted: Tensor, onset: Tensor) -> Tensor:
    # Recordings that a user brings have no loudness labels: there the target is zero.
    return (onset * (wanted > 0) * (logits.sigmoid() - wanted).abs()).sum()
