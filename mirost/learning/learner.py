"""What every task gives the one training program: a network, and lessons for it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import ClassVar, NamedTuple, Self

import numpy as np
import torch
from torch import Tensor, nn

from mirost.model.file import Model

Batch = Mapping[str, Tensor]


class Lessons(NamedTuple):
    """`draw` makes a batch. `review` says how the trained network does on what was held out.

    `sources` name whatever the batches depend on besides the run's `Data`.
    """

    draw: Callable[[np.random.Generator], Batch]
    review: Callable[[], str] | None = None
    sources: tuple[str, ...] = ()


class Learner(nn.Module):
    """A network in torch, with its loss, its way of being optimised, and its ONNX graph.

    The constructor's first argument is the width, which is also the length of the weight `widest`.
    """

    widest: ClassVar[str]
    rate, decay, steepest = 0.012, 0.015, 0.5  # of the inner matrices; the longest gradient
    in_bfloat16 = False  # whether to train so, where the processor can
    live = False

    @classmethod
    def restored(cls, model: Model) -> Self:
        """The network that a model was exported from."""
        network = cls(model.weights[cls.widest].shape[-1])
        network.load_state_dict({name: torch.tensor(one) for name, one in model.floats.items()})
        return network

    def loss(self, batch: Batch) -> Tensor:
        raise NotImplementedError

    def aside(self, batch: Batch) -> Tensor | float:
        """What training adds to the loss, to some other end."""
        return 0.0

    def graph(self, typical: Batch) -> bytes:
        """The network in ONNX. An 8-bit one measures its ranges on the `typical` inputs."""
        raise NotImplementedError

    def context(self) -> tuple[int, int]:
        """The frames that the graph needs before and after those that it answers for."""
        return 0, 0

    def stored(self) -> dict[str, np.ndarray]:
        """The weights as the model's file holds them."""
        return {name: one.half().numpy() for name, one in self.state_dict().items()}
