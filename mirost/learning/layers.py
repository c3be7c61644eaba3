"""The layers that the networks are built of, in torch."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, cast

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from mirost.model.file import DISTANCES
from mirost.model.inputs import AXIS, NOTES

GAIN, FLOOR = 8.0, 0.08  # centre the logarithm of the transported mass on zero

# A profile starts cheap at these multiples of the fundamental, moved by so many bins.
Start = tuple[Sequence[float], int]


class Transport(nn.Module):
    """One OST_e with a noise target for each profile: (..., bins) to (..., notes, profiles)."""

    def __init__(self, starts: list[Start], rows: range = range(NOTES)) -> None:
        super().__init__()
        costs = []
        for multiples, shift in starts:
            miss = np.abs(DISTANCES[:, None] - shift - 36 * np.log2(multiples)).min(axis=1)
            costs.append(np.minimum(2.5 * miss**2, 9) - 0.5 + np.log(len(multiples)))
        self.profiles = nn.Parameter(torch.tensor(np.array(costs), dtype=torch.float32))
        distance = np.arange(len(AXIS))[:, None] - (1 + 3 * np.array(rows))
        self.place = torch.tensor((distance - DISTANCES[0] + 1).clip(0, len(DISTANCES) + 1))

    def plan(self, profiles: slice = slice(None)) -> Tensor:
        """The share of each bin that goes to each note: bins x notes x profiles."""
        affinity = functional.pad(torch.exp(-self.profiles[profiles]), (1, 1)).T
        kernel = affinity.index_select(0, self.place.ravel()).unflatten(0, self.place.shape)
        return kernel / (1 + kernel.sum(1, keepdim=True))  # the noise target costs nothing

    def forward(self, mass: Tensor) -> Tensor:
        return (mass @ self.plan().flatten(1)).unflatten(-1, (self.place.shape[1], -1))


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
        if self.size == (3, 1) and x.shape[3] == 1:  # on one row, a product is twice as fast
            frames = functional.pad(x[..., 0].mT, (0, 0, self.past, self.future))
            taps = [frames[:, tap * self.dilation[0] :][:, : x.shape[2]] for tap in range(3)]
            return functional.linear(torch.cat(taps, dim=2), self.weight, self.bias).mT[..., None]
        if self.past > self.future:
            x = functional.pad(x, (0, 0, self.past - self.future, 0))
        padding = (self.future, self.notes_around)
        if self.size == (3, 3) and x.requires_grad and not torch.is_autocast_enabled("cpu"):
            convolve: Any = _Convolve.apply
            return convolve(x, self.kernel(), self.bias, padding, self.dilation)
        return functional.conv2d(x, self.kernel(), self.bias, 1, padding, self.dilation)


def side_by_side(x: Tensor) -> Tensor:
    """Batch x channels x frames x rows, as one row that has the channels of all."""
    return x.permute(0, 2, 3, 1).flatten(2)[:, :, None].permute(0, 3, 1, 2)


def stack(layers: Iterable[Convolution]) -> list[Convolution]:
    """A ModuleList, so that torch finds the layers, with the type that torch does not give it."""
    return cast("list[Convolution]", nn.ModuleList(layers))


class _Convolve(torch.autograd.Function):
    """A 3 x 3 convolution. Matrix products give its weights' gradient twice as fast as torch."""

    @staticmethod
    def forward(ctx: Any, x: Tensor, kernel: Tensor, bias: Tensor, *geometry: Any) -> Tensor:
        ctx.save_for_backward(x, kernel)
        ctx.geometry = geometry
        return functional.conv2d(x, kernel, bias, 1, *geometry)

    @staticmethod
    def backward(ctx: Any, slope: Tensor) -> tuple[Tensor | None, ...]:
        x, kernel = ctx.saved_tensors
        (frames, notes), (step, interval) = ctx.geometry
        to_input = torch.ops.aten.convolution_backward(
            slope, x, kernel, None, (1, 1), *ctx.geometry, False, (0, 0), 1, (True, False, False)
        )[0]
        channels, length, width = x.shape[1:]
        columns = x.new_zeros(length + 2 * frames, width, 3, channels)
        to_kernel = x.new_zeros(3, len(kernel), 3 * channels)
        inside = columns[frames : frames + length]
        for clip, wanted in zip(x.permute(0, 2, 3, 1), slope.permute(0, 2, 3, 1), strict=True):
            inside[:, notes:, 0], inside[:, :, 1] = clip[:, :-interval], clip
            inside[:, :-notes, 2] = clip[:, interval:]
            for tap in range(3):
                heard = columns[tap * step :][: len(wanted)].view(-1, 3 * channels)
                to_kernel[tap].addmm_(wanted.flatten(0, 1).T, heard)
        to_kernel = to_kernel.unflatten(2, (3, -1)).permute(1, 3, 0, 2)
        return to_input, to_kernel, slope.sum((0, 2, 3)), None, None
