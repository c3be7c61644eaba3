"""Convolutions on chosen cells of a grid of frames x notes: in torch, and in an ONNX graph.

The channels are the rows of a table: first a row of zeros for all that lies outside the grid, then
what stands in for the cells that were not chosen, then the chosen cells. The stand-in is either one
*blank* row for all, or a row of *others* for every cell. A grid of *slots* gives each cell's row.
A convolution gathers the rows of a cell's nine neighbours, and multiplies them by one matrix.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import torch
from onnx import TensorProto
from torch import Tensor
from torch.nn import functional

from mirost.learning.eight_bits import EightBits, Quantised, measure, rounded
from mirost.learning.layers import Convolution
from mirost.model.inputs import NOTES

_BLANK = 1  # the slot of a cell that was not chosen; 0 is outside the grid
_FRAMES_AROUND, _NOTES_AROUND = 16, 24  # the margins of the slots: the widest reach of any layer
_AT_ONCE = 384  # cells
_STRIDE = NOTES + 2 * _NOTES_AROUND


def _neighbours(layer: Convolution) -> np.ndarray:
    """How far a cell's nine neighbours lie from it, in the flattened slots."""
    frames = layer.dilation[0] * np.arange(3) - layer.past
    notes = layer.dilation[1] * np.arange(3) - layer.notes_around
    return (_STRIDE * frames[:, None] + notes).ravel()


class Cells:
    """The `picked` of batch x frames x notes. Their `places` index any tensor of that shape."""

    def __init__(self, picked: Tensor) -> None:
        self.picked, self.places = picked, picked.nonzero(as_tuple=True)
        rank = picked * picked.ravel().cumsum(0).view_as(picked)  # from 1, or 0 if not picked
        number = torch.arange(1, picked.numel() + 1).view_as(picked)
        margins = (_NOTES_AROUND, _NOTES_AROUND, _FRAMES_AROUND, _FRAMES_AROUND)
        self._slots, self._slots_among_others = (
            functional.pad(slots, margins).ravel()
            for slots in (_BLANK + rank, torch.where(picked, picked.numel() + rank, number))
        )
        self._positions = (self._slots > _BLANK).nonzero()

    def convolve_among(self, x: Tensor, others: Tensor, layer: Convolution) -> Tensor:
        """Cells x channels, to the same. `others` is batch x frames x notes x channels."""
        table = torch.cat([x.new_zeros(1, x.shape[1]), others.flatten(0, 2), x])
        heard = self._slots_among_others[self._positions + torch.from_numpy(_neighbours(layer))]
        around = table.index_select(0, heard.ravel()).view(len(x), layer.weight.shape[1])
        return functional.linear(around, layer.weight, layer.bias)

    def convolve(self, x: Tensor, blank: Tensor, layer: Convolution) -> Tensor:
        """Cells x channels, to the same. `blank` has one value for each channel."""
        offsets = torch.from_numpy(_neighbours(layer))
        heard, hearers = (self._slots[self._positions + way * offsets] for way in (1, -1))
        of_blank = layer.weight.unflatten(1, (len(offsets), -1)) @ blank
        of_blanks = functional.linear((heard == _BLANK).float(), of_blank, layer.bias)
        of_chosen: Any = _Convolve.apply
        return of_chosen(x, layer.weight, heard, hearers) + of_blanks


class _Convolve(torch.autograd.Function):
    """What the chosen cells give each other.

    Both gradients come from one gather of the slopes at the cells that hear a cell, so nothing is
    scattered. The products are NumPy's, whose BLAS is twice as fast as torch's on AMD processors.
    """

    @staticmethod
    def forward(ctx: Any, x: Tensor, weight: Tensor, heard: Tensor, hearers: Tensor) -> Tensor:
        ctx.save_for_backward(x, weight, hearers)
        y, matrix = np.empty((len(x), len(weight)), np.float32), weight.detach().numpy().T.copy()
        for cells, around in _gathered(x, heard):
            np.matmul(around, matrix, out=y[cells])
        return torch.from_numpy(y)

    @staticmethod
    def backward(ctx: Any, slope: Tensor) -> tuple[Tensor | None, ...]:
        x, weight, hearers = (one.detach() for one in ctx.saved_tensors)
        taps = hearers.shape[1]
        by_tap = weight.unflatten(1, (taps, -1)).transpose(0, 1).flatten(0, 1).numpy()
        to_x, to_taps = np.empty(x.shape, np.float32), np.zeros_like(by_tap)
        for cells, around in _gathered(slope, hearers):
            np.matmul(around, by_tap, out=to_x[cells])
            to_taps += around.T @ x[cells].numpy()
        to_weight = torch.from_numpy(to_taps).unflatten(0, (taps, -1)).transpose(0, 1).flatten(1)
        return torch.from_numpy(to_x), to_weight, None, None


def _gathered(x: Tensor, slots: Tensor) -> Iterator[tuple[slice, np.ndarray]]:
    """Cells x the channels of all their neighbours, in pieces that fit the processor's cache."""
    table = functional.pad(x.detach(), (0, 0, _BLANK + 1, 0))
    for first in range(0, len(x), _AT_ONCE):
        cells = slice(first, first + _AT_ONCE)
        yield cells, table.index_select(0, slots[cells].ravel()).view(len(slots[cells]), -1).numpy()


class CellsInGraph:
    """The cells of the graph's boolean tensor `picked`, and those of the typical inputs.

    In the graph their channels are shaped 1 x channels x 1 x cells, and their exact values are
    cells x channels.
    """

    def __init__(self, graph: EightBits, picked: str, typical: Cells) -> None:
        self.graph, self.typical, node = graph, typical, graph.node
        flat = node("Reshape", picked, [-1])
        ones = node("Cast", flat, to=TensorProto.INT64)
        rank, count = node("Mul", node("CumSum", ones, 0), ones), node("Size", flat)
        self._flat_slots = node("Add", rank, _BLANK)
        number = node("Range", 1, node("Add", count, 1), 1)
        self._slots = self._with_margins(self._flat_slots)
        self._slots_among_others = self._with_margins(
            node("Where", flat, node("Add", rank, count), number)
        )
        # A spare cell at the end, which no slot refers to, keeps the tensors from being empty.
        found = node("Concat", node("Squeeze", node("NonZero", flat), [0]), [0], axis=0)
        self._cells = found
        skipped = node("Mul", node("Div", found, NOTES), _STRIDE - NOTES)
        positions = node(
            "Add", node("Add", found, skipped), _FRAMES_AROUND * _STRIDE + _NOTES_AROUND
        )
        self._positions = node("Unsqueeze", positions, [1])

    def pick(self, x: Quantised) -> Quantised:
        """The chosen cells of a tensor that has all."""
        exact = x.exact.permute(0, 2, 3, 1)[self.typical.places]
        return x._replace(
            name=self._gather(self._rows(x), self._cells, exact.shape[1]), exact=exact
        )

    def convolve_among(self, x: Quantised, others: Quantised, layer: Convolution) -> Quantised:
        """A rectified convolution. `others` has all cells, on the same scale as `x`."""
        exact = others.exact.permute(0, 2, 3, 1)
        y = measure(self.typical.convolve_among(x.exact, exact, layer), rectify=True)
        usual = exact.mean(dim=(0, 1, 2))
        return self._convolve(x, self._rows(others), self._slots_among_others, usual, layer, y)

    def convolve(self, x: Quantised, blank: Tensor, layer: Convolution) -> Quantised:
        level = np.rint(blank.detach().numpy() / x.scale + x.zero).clip(0, 255).astype(np.uint8)
        y = measure(self.typical.convolve(x.exact, blank, layer), rectify=False)
        return self._convolve(x, level[None], self._slots, blank, layer, y)

    def _convolve(
        self,
        x: Quantised,
        stand_in: str | np.ndarray,
        slots: str,
        usual_stand_in: Tensor,
        layer: Convolution,
        y: Quantised,
    ) -> Quantised:
        node = self.graph.node
        outside = np.full((1, len(usual_stand_in)), x.zero, np.uint8)
        table = node("Concat", outside, stand_in, self._rows(x), axis=0)
        wanted = node("Reshape", node("Add", self._positions, _neighbours(layer)), [-1])
        around = self._gather(table, node("GatherElements", slots, wanted), layer.weight.shape[1])
        usual = (x.exact.nanmean(dim=0).nan_to_num() + usual_stand_in).repeat(9) / 2
        operands = rounded(layer.weight[..., None, None], layer.bias, usual, x, y)
        return y._replace(name=node("QLinearConv", around, x.scale, x.zero, *operands))

    def scatter(self, answers: str, others: str, heads: int) -> str:
        """Heads x chosen cells, put into the `others`, which are heads x all cells."""
        node = self.graph.node
        table = node("Pad", answers, [0, _BLANK + 1, 0, 0])
        slots = node("Tile", node("Unsqueeze", self._flat_slots, [0]), [heads, 1])
        is_other = node("Cast", node("Equal", self._flat_slots, _BLANK), to=TensorProto.FLOAT)
        chosen = node("GatherElements", table, slots, axis=1)
        return node("Add", chosen, node("Mul", others, is_other))

    def _with_margins(self, slots: str) -> str:
        node = self.graph.node
        grid = node("Reshape", slots, [-1, NOTES])
        return node("Reshape", node("Pad", grid, 2 * [_FRAMES_AROUND, _NOTES_AROUND]), [-1])

    def _rows(self, x: Quantised) -> str:
        channels_last = self.graph.node("Transpose", x.name, perm=[0, 2, 3, 1])
        return self.graph.node("Flatten", channels_last, axis=3)

    def _gather(self, table: str, rows: str, channels: int) -> str:
        gathered = self.graph.node("Gather", table, rows)
        channels_last = self.graph.node("Reshape", gathered, [1, 1, -1, channels])
        return self.graph.node("Transpose", channels_last, perm=[0, 3, 1, 2])
