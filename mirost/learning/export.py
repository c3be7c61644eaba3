"""Turning a trained network into a model whose convolutions run in 8 bits, and back."""

from __future__ import annotations

from typing import Any

import numpy as np
import torch
from torch import Tensor

from mirost.learning.graph import Graph
from mirost.learning.layers import Convolution
from mirost.learning.network import Learner, Network
from mirost.learning.song.networks import Drums, Lines
from mirost.model.file import Model, Task

NETWORKS: dict[Task, type[Network | Drums]] = {"notes": Network, "lines": Lines, "drums": Drums}


def export(network: Learner, heard: Tensor) -> Model:
    """`heard` is a batch of typical inputs, from which each layer's 8-bit range is measured."""
    task = next(task for task, kind in reversed(NETWORKS.items()) if isinstance(network, kind))
    with torch.no_grad():
        graph = _drums(network, heard) if task == "drums" else _notes(network, heard)
    layers = [layer for layer in network.modules() if isinstance(layer, Convolution)]
    context = sum(layer.past for layer in layers), sum(layer.future for layer in layers)
    precision = np.float32 if task == "notes" else np.float16
    weights = {name: one.numpy().astype(precision) for name, one in network.state_dict().items()}
    return Model(graph, context, network.live, weights, task)


def restore(model: Model) -> Network | Drums:
    """The network that a model was exported from."""
    network = NETWORKS[model.task](len(model.weights["stem.bias"]), model.live)
    network.load_state_dict({name: torch.tensor(one) for name, one in model.weights.items()})
    return network


def _notes(network: Any, heard: Tensor) -> bytes:
    graph = Graph()
    x = graph.convolve(graph.features(network, heard), network.stem, rectify=True)
    for depth, (first, second) in enumerate(zip(network.first, network.second, strict=True)):
        if depth == 1:
            x = graph.add(x, graph.convolve(graph.pool(x), network.overview))
        if depth == 3 and network.memory:
            entrance, *layers, way_out = network.tower
            summary = graph.convolve(graph.pool(x), entrance, rectify=True)
            for layer in layers:
                summary = graph.add(summary, graph.convolve(summary, layer, rectify=True))
            x = graph.add(x, graph.convolve(summary, way_out))
        inner = graph.convolve(x, first, rectify=True)
        x = graph.add(x, graph.convolve(inner, second), rectify=True)
    sizes = dict.fromkeys(("long", "short"), heard.shape[-1])
    return graph.finish(x, network.heads, sizes, squash=not isinstance(network, Lines))


def _drums(network: Any, bands: Tensor) -> bytes:
    graph, features = Graph(), network.features(bands)
    x = graph.convolve(graph.channels("bands", features), network.stem, rectify=True)
    for first, second in zip(network.first, network.second, strict=True):
        inner = graph.convolve(x, first, rectify=True)
        x = graph.add(x, graph.convolve(inner, second), rectify=True)
    return graph.finish(x, network.heads, {"bands": features.shape[1]})
