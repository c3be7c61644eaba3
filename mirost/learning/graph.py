"""Writing an ONNX graph, node by node."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from onnx import TensorProto, helper, numpy_helper


class Graph:
    """Nodes refer to tensors by name. All inputs are floats."""

    def __init__(self) -> None:
        self.nodes: list[Any] = []
        self.constants: list[Any] = []
        self.inputs: dict[str, Any] = {}

    def input(self, name: str, shape: Sequence[int | str] | None = None) -> str:
        """Declare an input. One that is named after a weight is given that weight when it runs."""
        self.inputs[name] = helper.make_tensor_value_info(name, TensorProto.FLOAT, shape)
        return name

    def node(self, operator: str, *inputs: Any, **attributes: Any) -> str:
        """Add an operator on names and constants, and name its output."""
        output = f"{operator}{len(self.nodes)}"
        self.nodes.append(helper.make_node(operator, self._names(inputs), [output], **attributes))
        return output

    def finish(self, output: str) -> bytes:
        outputs = [helper.make_tensor_value_info(output, TensorProto.FLOAT, None)]
        inputs = list(self.inputs.values())
        graph = helper.make_graph(self.nodes, "mirost", inputs, outputs, self.constants)
        opsets = [helper.make_opsetid("", 17), helper.make_opsetid("com.microsoft", 1)]
        return helper.make_model(graph, ir_version=8, opset_imports=opsets).SerializeToString()

    def _names(self, values: Iterable[Any]) -> list[str]:
        names = []
        for value in values:
            if not isinstance(value, str):
                name = f"constant{len(self.constants)}"
                self.constants.append(numpy_helper.from_array(np.asarray(value), name))
                value = name
            names.append(value)
        return names
