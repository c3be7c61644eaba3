"""The network in torch: learned transport, then convolutions over time and pitch."""

from __future__ import annotations

import functools
from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from mirost.frontends.pitch import Pitch
from mirost.learning.examples import HEADS
from mirost.model.file import DISTANCES
from mirost.model.inputs import NOTES

GAIN, FLOOR = 8.0, 0.08  # centre the logarithm of the transported mass on zero

# Each profile starts cheap at these multiples of the fundamental, moved by so many bins.
_COMB, _HIGH = (1, 2, 3, 4, 5, 6), (9, 10, 11, 12, 13)
_Start = tuple[Sequence[float], int]
LONG_STARTS: list[_Start] = [
    (_COMB, 0),
    *(((multiple,), 0) for multiple in (1 / 3, 1 / 2, 1, 1.5, 2, 3, 4, 5, 6, 7, 8)),
    *(((multiple,), side) for multiple in (1, 2, 3) for side in (-1, 1)),
    *(((4, 5, 6), side) for side in (-1, 1)),
    (_HIGH, 0),
    ((2.5, 3.5, 4.5), 0),
]
SHORT_STARTS: list[_Start] = [
    *(((multiple,), 0) for multiple in (1 / 2, 1, 2, 3, 4, 5)),
    ((6, 7, 8), 0),
    (_HIGH, 0),
    ((1.5, 2.5, 3.5), 0),
]
# In (frames, semitones): the pitch steps are the intervals at which notes share partials.
DILATIONS = (((1, 12), (2, 1)), ((1, 19), (4, 7)), ((1, 1), (8, 12)), ((3, 24), (1, 5)))


class Transport(nn.Module):
    """One OST_e with a noise target for each profile: (..., bins) to (..., notes, profiles)."""

    def __init__(self, starts: list[_Start]) -> None:
        super().__init__()
        costs = []
        for multiples, shift in starts:
            miss = np.abs(DISTANCES[:, None] - shift - 36 * np.log2(multiples)).min(axis=1)
            costs.append(np.minimum(2.5 * miss**2, 9) - 0.5 + np.log(len(multiples)))
        self.profiles = nn.Parameter(torch.tensor(np.array(costs), dtype=torch.float32))
        distance = np.arange(len(Pitch.axis))[:, None] - (1 + 3 * np.arange(NOTES))
        self.place = torch.tensor((distance - DISTANCES[0] + 1).clip(0, len(DISTANCES) + 1))

    def plan(self, profiles: slice = slice(None)) -> Tensor:
        """The share of each bin that goes to each note: bins x notes x profiles."""
        affinity = functional.pad(torch.exp(-self.profiles[profiles]), (1, 1)).T
        kernel = affinity.index_select(0, self.place.ravel()).unflatten(0, self.place.shape)
        return kernel / (1 + kernel.sum(1, keepdim=True))  # the noise target costs nothing

    def forward(self, mass: Tensor) -> Tensor:
        return (mass @ self.plan().flatten(1)).unflatten(-1, (NOTES, -1))


class Convolution(nn.Module):
    """A convolution whose weight is a plain matrix, as the Muon optimiser wants it."""

    def __init__(
        self,
        inputs: int,
        outputs: int,
        dilation: tuple[int, int] = (1, 1),
        size: tuple[int, int] = (3, 3),
        gain: float = 1.4,
        causal: bool = False,
    ) -> None:
        super().__init__()
        fan_in = inputs * size[0] * size[1]
        self.weight = nn.Parameter(torch.randn(outputs, fan_in) * gain / fan_in**0.5)
        self.bias = nn.Parameter(torch.zeros(outputs))
        self.size, self.dilation = size, dilation
        frames, self.notes_around = dilation[0] * (size[0] // 2), dilation[1] * (size[1] // 2)
        self.past, self.future = (2 * frames, 0) if causal else (frames, frames)

    def kernel(self) -> Tensor:
        return self.weight.unflatten(1, (*self.size, -1)).permute(0, 3, 1, 2)

    def forward(self, x: Tensor) -> Tensor:
        if self.past > self.future:
            x = functional.pad(x, (0, 0, self.past - self.future, 0))
        padding = (self.future, self.notes_around)
        return functional.conv2d(x, self.kernel(), self.bias, 1, padding, self.dilation)


class Network(nn.Module):
    """Batch x frames x 2 windows x bins, to batch x frames x notes x `HEADS` logits."""

    def __init__(self, width: int = 32, live: bool = False) -> None:
        """A `live` network looks only one frame ahead."""
        super().__init__()
        self.width, self.live = width, live
        self.long, self.short = Transport(LONG_STARTS), Transport(SHORT_STARTS)
        self.stem = Convolution(len(LONG_STARTS) + len(SHORT_STARTS) + 1, width, gain=1.0)
        hidden = functools.partial(Convolution, width, width, causal=live)
        self.first = nn.ModuleList(hidden(one) for one, _ in DILATIONS)
        self.second = nn.ModuleList(hidden(two, gain=0.3) for _, two in DILATIONS)
        self.overview = hidden(size=(3, 1), gain=0.1)
        self.heads = Convolution(width, len(HEADS), size=(1, 1), gain=0.1)
        self.heads.bias.data = torch.tensor([-5.0, -3.0, -5.0, 0.0])
        self.register = torch.linspace(-1.5, 1.5, NOTES)  # tells each note how high it is

    def features(self, heard: Tensor) -> Tensor:
        mass = torch.cat([self.long(heard[:, :, 0]), self.short(heard[:, :, 1])], dim=-1)
        register = self.register.to(mass.dtype)[:, None].expand(*mass.shape[:3], 1)
        return torch.cat([torch.log(GAIN * mass + FLOOR), register], dim=-1).permute(0, 3, 1, 2)

    def widen(self, x: Tensor, heard: Tensor) -> Tensor:
        """Tell every note what the whole keyboard is doing: attacks, tuning, timbre."""
        return x + self.overview(functional.max_pool2d(x, (1, NOTES)))

    def forward(self, heard: Tensor) -> Tensor:
        x = self.stem(self.features(heard)).relu_()
        for depth, (first, second) in enumerate(zip(self.first, self.second, strict=True)):
            if depth == 1:
                x = self.widen(x, heard)
            x = (x + second(first(x).relu_())).relu_()
        return self.heads(x).permute(0, 2, 3, 1).float()
