"""Narrowing the layers that work on all cells, with as little change to their answers as can be."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

import torch
from torch import Tensor
from torch.nn import functional

from mirost.learning.examples import ONSET, SOUNDING
from mirost.learning.layers import Convolution, stack
from mirost.learning.learner import Batch, Learner, Lessons
from mirost.learning.network import Network
from mirost.learning.optimise import Optimiser

_PROFILES = 15  # with the register they make 16 channels, which the 8-bit kernels like
_PACE = 0.12
_FRAMES = 40  # of each clip; the first three layers hear only four to either side
_RIDGE = 1e-4  # keeps the old weights for whatever the typical clips do not show


class _Pruned(NamedTuple):
    """The input `channels` that a layer keeps, and its new weights."""

    channels: list[int]
    weight: Tensor
    bias: Tensor


def prune(network: Network, lessons: Lessons, typical: Batch, steps: int, seed: int) -> None:
    """Halve the profiles and the first block's inner channels, and hold what is left as it is.

    In so many `steps` the narrow layers first learn to give the deep ones what the wide ones gave.
    Learning from the final answers instead, they would forget sounds that the lessons lack.
    """
    wide = Network(network.width, network.live).requires_grad_(False)
    wide.take_weights(network.state_dict(), strict=False)
    _narrow(network, typical)
    imitation = _Imitation(network, wide)
    for _ in Optimiser(imitation, steps, _PACE).run(lessons, seed):
        pass
    imitation.requires_grad_(False)


class _Imitation(Learner):
    """The first three layers of a `narrow` network, which learn from those of a `wide` one."""

    decay = 0.0

    def __init__(self, narrow: Network, wide: Network) -> None:
        super().__init__()
        self.layers = stack([narrow.stem, narrow.first[0], narrow.second[0]])
        self.networks = narrow, wide

    def loss(self, batch: Batch) -> Tensor:
        batch = {name: one[:, :_FRAMES] for name, one in batch.items()}
        found, wanted = (one.front(batch["heard"], batch.get("carried")) for one in self.networks)
        weights = _importance(batch)[:, None]
        return (weights * (found - wanted) ** 2).sum() / (weights * wanted**2).sum()


def _importance(batch: Batch) -> Tensor:
    """Batch x frames x notes: what each cell counts for. Silent ones count a little too."""
    return 3 * batch["wanted"][..., ONSET] + batch["wanted"][..., SOUNDING] + 0.1


@torch.no_grad()
def _narrow(network: Network, typical: Batch) -> None:
    features = network.features(typical["heard"], typical.get("carried"))
    importance, first, second = _importance(typical), network.first[0], network.second[0]
    inner = first(network.stem(features).relu()).relu()

    long, short = (len(plan[0, 0]) for plan in network.plans())
    others = range(long + short, features.shape[1])  # the register, and a recipe's own cost
    windows = range(long), range(long, long + short)
    needed = [*windows, *([one] for one in others)]
    stem = _pruned(network.stem, features, importance, _PROFILES + len(others), needed)
    block = _pruned(second, inner, importance, network.width // 2, needed=[])

    profiles = [one for one in stem.channels if one not in others]
    network.narrow(torch.tensor(profiles), len(block.channels))
    for layer, weight, bias in (
        (network.stem, stem.weight, stem.bias),
        (network.first[0], first.weight[block.channels], first.bias[block.channels]),
        (network.second[0], block.weight, block.bias),
    ):
        layer.weight.data, layer.bias.data = weight, bias


def _pruned(
    layer: Convolution, x: Tensor, importance: Tensor, count: int, needed: list[Collection[int]]
) -> _Pruned:
    """Keep `count` channels of the input `x`, and among them one of each `needed` group.

    One channel goes at a time: that whose part in the output the others can best take over.
    """
    moments, inputs = _moments(layer, x, importance), x.shape[1]
    with_output = moments @ torch.column_stack([layer.weight, layer.bias]).T.double()

    def refit(channels: list[int]) -> tuple[Tensor, float]:
        """The weights and bias by least squares, and how much of the output they explain."""
        rows = [tap * inputs + one for tap in range(9) for one in channels] + [-1]
        solution = torch.linalg.solve(moments[rows][:, rows], with_output[rows])
        return solution.T.float(), float((solution * with_output[rows]).sum())

    kept = list(range(inputs))
    while len(kept) > count:
        fewer = ([one for one in kept if one != dropped] for dropped in kept)
        allowed = (some for some in fewer if all(set(group) & set(some) for group in needed))
        kept = max(allowed, key=lambda some: refit(some)[1])
    solution, _ = refit(kept)
    return _Pruned(kept, solution[:, :-1].contiguous(), solution[:, -1].contiguous())


def _moments(layer: Convolution, x: Tensor, importance: Tensor) -> Tensor:
    """The mean products of all that the layer is given at a cell: nine neighbours, and a 1."""
    size = layer.weight.shape[1] + 1
    sums = torch.zeros(size, size, dtype=torch.float64)
    margins = layer.notes_around, layer.notes_around, layer.past, layer.future
    for clip, weights in zip(functional.pad(x, margins), importance, strict=True):
        by_channel = functional.unfold(clip, 3, layer.dilation).unflatten(0, (-1, 9))
        given = functional.pad(by_channel.transpose(0, 1).flatten(0, 1), (0, 0, 0, 1), value=1)
        sums += (given * weights.ravel()) @ given.T
    return sums / importance.sum() + _RIDGE * torch.eye(size)
