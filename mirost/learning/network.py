"""The network in torch: learned transport, then convolutions over time and pitch."""

from __future__ import annotations

import functools
from collections.abc import Mapping

import torch
from torch import Tensor, nn
from torch.nn import functional

from mirost.learning.examples import HEADS, LOUDNESS, OFFSET, ONSET, SOUNDING
from mirost.learning.layers import Convolution, Start, Transport
from mirost.model.inputs import NOTES

GAIN, FLOOR = 8.0, 0.08  # centre the logarithm of the transported mass on zero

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


Batch = Mapping[str, Tensor]


class Learner(nn.Module):
    """A network with its loss. A step takes the `fields` of so many `clips`, `crop` frames each."""

    fields: tuple[str, ...]
    clips: int
    crop: int
    live = False

    def loss(self, batch: Batch) -> Tensor:
        raise NotImplementedError

    def aside(self, batch: Batch) -> Tensor | float:
        """What training adds to the loss, to some other end."""
        return 0.0


class Network(Learner):
    """Batch x frames x 2 windows x bins, to batch x frames x notes x `HEADS` logits."""

    fields: tuple[str, ...] = "heard", "wanted"
    clips, crop = 6, 96
    rows = range(NOTES)
    memory: tuple[int, ...] = ()  # the dilations of layers over time alone, which remember longer

    def __init__(self, width: int = 32, live: bool = False) -> None:
        """A `live` network looks only one frame ahead."""
        super().__init__()
        self.width, self.live = width, live
        self.long, self.short = (Transport(one, self.rows) for one in (LONG_STARTS, SHORT_STARTS))
        self.stem = Convolution(len(LONG_STARTS) + len(SHORT_STARTS) + 1, width, gain=1.0)
        hidden = functools.partial(Convolution, width, width, causal=live)
        self.first = nn.ModuleList(hidden(one) for one, _ in DILATIONS)
        self.second = nn.ModuleList(hidden(two, gain=0.3) for _, two in DILATIONS)
        self.overview = hidden(size=(3, 1), gain=0.1)
        self.heads = Convolution(width, len(HEADS), size=(1, 1), gain=0.1)
        self.heads.bias.data = torch.tensor([-5.0, -3.0, -5.0, 0.0])
        self.register = torch.linspace(-1.5, 1.5, NOTES)[self.rows]  # how high each note is
        self.tower = nn.ModuleList()
        if self.memory:
            wide = 2 * width
            self.tower.append(Convolution(width, wide, size=(1, 1)))
            self.tower.extend(Convolution(wide, wide, (one, 1), (3, 1)) for one in self.memory)
            self.tower.append(Convolution(wide, width, size=(1, 1), gain=0.05))

    def features(self, heard: Tensor) -> Tensor:
        mass = torch.cat([self.long(heard[:, :, 0]), self.short(heard[:, :, 1])], dim=-1)
        register = self.register.to(mass.dtype)[:, None].expand(*mass.shape[:3], 1)
        return torch.cat([torch.log(GAIN * mass + FLOOR), register], dim=-1).permute(0, 3, 1, 2)

    def widen(self, x: Tensor, heard: Tensor) -> Tensor:
        """Tell every note what the whole keyboard is doing: attacks, tuning, timbre."""
        return x + self.overview(functional.max_pool2d(x, (1, len(self.rows))))

    def remember(self, x: Tensor) -> Tensor:
        """Tell every note what the keyboard does in the second around it: who plays, and when."""
        entrance, *layers, way_out = self.tower
        summary = entrance(functional.max_pool2d(x, (1, len(self.rows)))).relu()
        for layer in layers:
            summary = summary + layer(summary).relu()
        return x + way_out(summary)

    def forward(self, heard: Tensor) -> Tensor:
        x = self.stem(self.features(heard)).relu_()
        for depth, (first, second) in enumerate(zip(self.first, self.second, strict=True)):
            if depth == 1:
                x = self.widen(x, heard)
            if depth == 3 and self.memory:
                x = self.remember(x)
            x = (x + second(first(x).relu_())).relu_()
        return self.heads(x).permute(0, 2, 3, 1).float()

    def loss(self, batch: Batch) -> Tensor:
        """Cross-entropy of the three events, and the error in loudness where a note starts."""
        logits, wanted = self(batch["heard"]), batch["wanted"]
        weights = torch.zeros(wanted.shape[-1])
        weights[[ONSET, SOUNDING, OFFSET]] = torch.tensor([4.0, 1.0, 0.7])
        events = functional.binary_cross_entropy_with_logits(
            logits, wanted, weights, reduction="sum"
        )
        loudness = loudness_loss(logits[..., LOUDNESS], wanted[..., LOUDNESS], wanted[..., ONSET])
        return (events + 4 * loudness) / wanted[..., ONSET].numel()

    def aside(self, batch: Batch) -> Tensor | float:
        """Make the first profile a good cost on its own: plain OST_e should find notes with it."""
        mass = batch["heard"][:, ::4, 0] ** 2 @ self.long.plan(slice(1))[..., 0] + 1e-5
        sounding = batch["wanted"][:, ::4, :, SOUNDING]
        shares = torch.log(mass / mass.sum(-1, keepdim=True))
        return -0.01 * (sounding * shares).sum() / (1 + sounding.sum())


def loudness_loss(logits: Tensor, wanted: Tensor, onset: Tensor) -> Tensor:
    # Recordings that a user brings have no loudness labels: there the target is zero.
    return (onset * (wanted > 0) * (logits.sigmoid() - wanted).abs()).sum()
