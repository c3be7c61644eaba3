"""Writing layers into an ONNX graph that runs in 8 bits."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from onnx import TensorProto, helper, numpy_helper
from torch import Tensor

from mirost.learning.layers import Convolution
from mirost.learning.network import FLOOR, GAIN, Network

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


class Graph:
    """Each method adds nodes, and measures their range on the typical inputs."""

    def __init__(self) -> None:
        self.nodes: list[Any] = []
        self.constants: list[Any] = []

    def node(self, operator: str, *inputs: Any, **attributes: Any) -> str:
        """Add an operator on names and constants, and name its output."""
        names = []
        for value in inputs:
            if not isinstance(value, str):
                name = f"constant{len(self.constants)}"
                self.constants.append(numpy_helper.from_array(np.asarray(value), name))
                value = name
            names.append(value)
        output = f"{operator}{len(self.nodes)}"
        self.nodes.append(helper.make_node(operator, names, [output], **attributes))
        return output

    def features(self, network: Network, heard: Tensor) -> Quantised:
        exact = network.features(heard)
        scale, zero = _range(float(exact.min()), float(exact.max()))
        parts, rows = [], len(network.rows)
        for window in ("long", "short"):
            mass = self.carry(window, getattr(network, window).plan().flatten(1).numpy())
            levels = self.node("QuantizeLinear", self.node("Log", mass), scale, zero)
            parts.append(self.node("Reshape", levels, [0, rows, -1]))
        register = np.rint(network.register.numpy() / scale + zero).astype(np.uint8)[:, None]
        shape = self.node("Concat", self.node("Shape", "long", end=1), [rows, 1], axis=0)
        joined = self.node("Concat", *parts, self.node("Expand", register, shape), axis=2)
        name = self.node("Transpose", self.node("Unsqueeze", joined, [0]), perm=[0, 3, 1, 2])
        return Quantised(name, exact, scale, zero)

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
        """An input of frames x channels, as one row."""
        scale, zero = _range(float(exact.min()), float(exact.max()))
        levels = self.node("Unsqueeze", self.node("QuantizeLinear", name, scale, zero), [0, 2])
        return Quantised(self.node("Transpose", levels, perm=[0, 3, 1, 2]), exact, scale, zero)

    def convolve(self, x: Quantised, layer: Convolution, *, rectify: bool = False) -> Quantised:
        y = _measure(layer(x.exact), rectify)
        kernel = layer.kernel().numpy()
        scales = np.abs(kernel).max(axis=(1, 2, 3)).clip(1e-6) / np.float32(_LARGEST_WEIGHT)
        weights = np.rint(kernel / scales[:, None, None, None])
        # Rounding the weights shifts each output's mean; the bias takes that back.
        error = (weights * scales[:, None, None, None] - kernel).sum(axis=(2, 3))
        bias = layer.bias.numpy() - error @ x.exact.mean(dim=(0, 2, 3)).numpy()
        name = self.node(
            "QLinearConv",
            *x.operands,
            *(weights.astype(np.int8), scales, np.zeros(len(scales), np.int8)),
            *(y.scale, y.zero, np.rint(bias / (x.scale * scales)).astype(np.int32)),
            dilations=layer.dilation,
            pads=[layer.past, layer.notes_around, layer.future, layer.notes_around],
        )
        return y._replace(name=name)

    def add(self, a: Quantised, b: Quantised, *, rectify: bool = False) -> Quantised:
        y = _measure(a.exact + b.exact, rectify)
        operands = (*a.operands, *b.operands, y.scale, y.zero)
        return y._replace(name=self.node("QLinearAdd", *operands, domain="com.microsoft"))

    def pool(self, x: Quantised) -> Quantised:
        name = self.node("MaxPool", x.name, kernel_shape=[1, x.exact.shape[3]])
        return x._replace(name=name, exact=x.exact.amax(dim=3, keepdim=True))

    def finish(
        self, x: Quantised, heads: Convolution, sizes: dict[str, int], *, squash: bool = True
    ) -> bytes:
        """The heads stay in floats: rounding their few weights would shift every probability."""
        cells = self.node("Transpose", x.name, perm=[0, 2, 3, 1])
        cells = self.node("DequantizeLinear", cells, x.scale, x.zero)
        weights, bias = heads.weight.detach().numpy(), heads.bias.detach().numpy()
        logits = self.node(
            "Gemm", weights, self.node("Flatten", cells, axis=3), bias[:, None], transB=1
        )
        rows = x.exact.shape[3]
        answers = self.node("Sigmoid", logits) if squash else logits
        output = self.node(
            "Transpose", self.node("Reshape", answers, [0, -1, rows]), perm=[0, 2, 1]
        )
        describe, real = helper.make_tensor_value_info, TensorProto.FLOAT
        inputs = [describe(name, real, ["frames", size]) for name, size in sizes.items()]
        outputs = [describe(output, real, ["heads", rows, "frames"])]
        graph = helper.make_graph(self.nodes, "mirost", inputs, outputs, self.constants)
        opsets = [helper.make_opsetid("", 17), helper.make_opsetid("com.microsoft", 1)]
        return helper.make_model(graph, ir_version=8, opset_imports=opsets).SerializeToString()


def _measure(exact: Tensor, rectify: bool) -> Quantised:
    """A range that starts at zero rectifies for free. The rarest extremes are clipped."""
    exact = exact.relu() if rectify else exact
    low, high = np.quantile(exact.numpy().ravel("K")[::7], [1e-5, 1 - 1e-5])
    return Quantised("", exact, *_range(low, high))


def _range(low: float, high: float) -> tuple[np.float32, np.uint8]:
    low, high = min(low, 0), max(high, 1e-3)
    scale = (high - low) / 255
    return np.float32(scale), np.uint8(round(-low / scale))
