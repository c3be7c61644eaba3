"""Writing layers into an ONNX graph that runs in 8 bits."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from torch import Tensor
from torch.nn import functional

from mirost.learning.graph import Graph
from mirost.learning.layers import FLOOR, GAIN, Convolution, side_by_side

# With 7-bit weights, sums of two products fit the 16 bits that processors without VNNI use.
_LARGEST_WEIGHT = 63
_MOST_MASS = 1.2  # in a bin; the short window can hold a little more than the level


class Quantised(NamedTuple):
    """A tensor of the graph, beside its exact value on the typical inputs."""

    name: str
    exact: Tensor
    scale: np.float32
    zero: np.uint8

    @property
    def operands(self) -> tuple[str, np.float32, np.uint8]:
        return self.name, self.scale, self.zero


class EightBits(Graph):
    """Each method adds nodes, and measures their range on the typical inputs."""

    def features(
        self, plans: dict[str, np.ndarray], register: np.ndarray, exact: Tensor, *, carried: bool
    ) -> Quantised:
        """`Network.features`, from each window's plan of bins x notes x profiles."""
        scale, zero = _range(float(exact.min()), float(exact.max()))
        rows = len(register)

        def levels(mass: str) -> str:
            quantised = self.node("QuantizeLinear", self.node("Log", mass), scale, zero)
            return self.node("Reshape", quantised, [0, rows, -1])

        parts = [
            levels(
                self.carry(self.input(window, ["frames", len(plan)]), plan.reshape(len(plan), -1))
            )
            for window, plan in plans.items()
        ]
        heights = np.rint(register / scale + zero).astype(np.uint8)[:, None]
        shape = self.node("Concat", self.node("Shape", "long", end=1), [rows, 1], axis=0)
        parts.append(self.node("Expand", heights, shape))
        if carried:
            mass = self.node("Mul", self.input("carried", ["frames", rows]), np.float32(GAIN))
            parts.append(levels(self.node("Add", mass, np.float32(FLOOR))))
        joined = self.node("Unsqueeze", self.node("Concat", *parts, axis=2), [0])
        return Quantised(self.node("Transpose", joined, perm=[0, 3, 1, 2]), exact, scale, zero)

    def carry(self, window: str, plan: np.ndarray) -> str:
        """What a plan of bins x targets brings to each, scaled as in `Network.features`."""
        scales = plan.max(axis=0).clip(1e-6) / np.float32(_LARGEST_WEIGHT)
        # Rounding the running sum keeps the many small shares that rounding each would lose.
        shares = np.diff(np.rint(np.cumsum(plan / scales, axis=0)), axis=0, prepend=0)
        step, zero = _range(0, _MOST_MASS)
        return self.node(
            "MatMulIntegerToFloat",
            self.node("QuantizeLinear", window, step, zero),
            shares.astype(np.int8),
            *(step, GAIN * scales, zero, "", np.full(len(scales), FLOOR, np.float32)),
            domain="com.microsoft",
        )

    def channels(self, name: str, exact: Tensor) -> Quantised:
        """An input of frames x (channels x rows)."""
        scale, zero = _range(float(exact.min()), float(exact.max()))
        _, channels, _, rows = exact.shape
        levels = self.node(
            "QuantizeLinear", self.input(name, ["frames", channels * rows]), scale, zero
        )
        levels = self.node("Reshape", levels, [1, -1, channels, rows])
        return Quantised(self.node("Transpose", levels, perm=[0, 2, 1, 3]), exact, scale, zero)

    def side_by_side(self, x: Quantised) -> Quantised:
        row = self.node("Reshape", self.node("Transpose", x.name, perm=[0, 2, 3, 1]), [0, 0, 1, -1])
        name = self.node("Transpose", row, perm=[0, 3, 1, 2])
        return x._replace(name=name, exact=side_by_side(x.exact))

    def convolve(self, x: Quantised, layer: Convolution, *, rectify: bool = False) -> Quantised:
        y = measure(layer(x.exact), rectify)
        usual = x.exact.mean(dim=(0, 2, 3))
        name = self.node(
            "QLinearConv",
            *x.operands,
            *rounded(layer.kernel(), layer.bias, usual, x, y),
            dilations=layer.dilation,
            pads=[layer.past, layer.notes_around, layer.future, layer.notes_around],
        )
        return y._replace(name=name)

    def add(self, a: Quantised, b: Quantised, *, rectify: bool = False) -> Quantised:
        y = measure(a.exact + b.exact, rectify)
        operands = (*a.operands, *b.operands, y.scale, y.zero)
        return y._replace(name=self.node("QLinearAdd", *operands, domain="com.microsoft"))

    def add_to_all_notes(self, x: Quantised, row: Quantised) -> Quantised:
        """Copying the one row first is three times as fast as letting the sum broadcast it."""
        channels_last = self.node("Transpose", row.name, perm=[0, 2, 3, 1])
        copies = self.node("Tile", channels_last, [1, 1, x.exact.shape[3], 1])
        return self.add(x, row._replace(name=self.node("Transpose", copies, perm=[0, 3, 1, 2])))

    def rectified_like(self, x: Quantised, like: Quantised) -> Quantised:
        """`x` on the scale of a rectified tensor, which cuts it off at zero and at its top."""
        nothing = np.uint8(0), x.scale, np.uint8(0)
        name = self.node(
            "QLinearAdd", *x.operands, *nothing, like.scale, like.zero, domain="com.microsoft"
        )
        return like._replace(name=name, exact=x.exact.relu())

    def pool(self, x: Quantised, rows: int | None = None) -> Quantised:
        """The greatest of every so many `rows`, or else of all."""
        rows = rows or x.exact.shape[3]
        name = self.node("MaxPool", x.name, kernel_shape=[1, rows], strides=[1, rows])
        return x._replace(name=name, exact=functional.max_pool2d(x.exact, (1, rows)))

    def heads(self, x: Quantised, heads: Convolution) -> str:
        """Logits as heads x cells, in floats: rounding so few weights would shift every answer."""
        cells = self.node("Transpose", x.name, perm=[0, 2, 3, 1])
        cells = self.node("Flatten", self.node("DequantizeLinear", cells, x.scale, x.zero), axis=3)
        weights, bias = heads.weight.detach().numpy(), heads.bias.detach().numpy()
        return self.node("Gemm", weights, cells, bias[:, None], transB=1)

    def answer(self, cells: str, rows: int) -> bytes:
        """End the graph with heads x cells, laid out as heads x rows x frames."""
        frames = self.node("Reshape", cells, [0, -1, rows])
        return self.finish(self.node("Transpose", frames, perm=[0, 2, 1]))


def rounded(kernel: Tensor, bias: Tensor, usual: Tensor, x: Quantised, y: Quantised) -> list[Any]:
    """QLinearConv's operands after its input `x`, whose channels have the `usual` means."""
    exact = kernel.detach().numpy()
    scales = np.abs(exact).max(axis=(1, 2, 3)).clip(1e-6) / np.float32(_LARGEST_WEIGHT)
    weights = np.rint(exact / scales[:, None, None, None])
    # Rounding the weights shifts each output's mean; the bias takes that back.
    error = (weights * scales[:, None, None, None] - exact).sum(axis=(2, 3))
    shifted = bias.detach().numpy() - error @ usual.numpy()
    return [
        *(weights.astype(np.int8), scales, np.zeros(len(scales), np.int8)),
        *(y.scale, y.zero, np.rint(shifted / (x.scale * scales)).astype(np.int32)),
    ]


def measure(exact: Tensor, rectify: bool) -> Quantised:
    """A range that starts at zero rectifies for free. The rarest extremes are clipped."""
    exact = exact.relu() if rectify else exact
    low, high = np.quantile(np.r_[0, exact.numpy().ravel("K")[::7]], [1e-5, 1 - 1e-5])
    return Quantised("", exact, *_range(low, high))


def _range(low: float, high: float) -> tuple[np.float32, np.uint8]:
    low, high = min(low, 0), max(high, 1e-3)
    scale = (high - low) / 255
    return np.float32(scale), np.uint8(round(-low / scale))
