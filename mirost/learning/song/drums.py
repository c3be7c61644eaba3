"""The network that hears a song's drums."""

from __future__ import annotations

from itertools import pairwise
from typing import Self

import torch
from torch import Tensor
from torch.nn import functional

from mirost.frontends.song import BANDS
from mirost.learning.eight_bits import EightBits
from mirost.learning.layers import Convolution, side_by_side, stack
from mirost.learning.learner import Batch
from mirost.learning.network import Listener, loudness_loss
from mirost.learning.song.examples import DRUM_HEADS
from mirost.model.file import Model
from mirost.model.inputs import DRUM_KEYS, with_rises

_VIEWS = 4  # of each band: its level and its rise, in each half of a frame


class Drums(Listener):
    """Batch x frames x bands, to batch x frames x `DRUM_KEYS` x `DRUM_HEADS` logits.

    The `front` slides over the bands, so it finds the ringing of a ride or a tambourine at any
    pitch. Each of its layers has so many channels, and halves the number of bands.
    """

    fields, clips, crop = ("bands", "drums", "drums_known"), 12, 128
    decay = 0.04
    dilations = ((1, 2), (1, 4), (3, 8), (1, 12))

    def __init__(self, width: int = 96, front: tuple[int, ...] = (16, 16)) -> None:
        super().__init__()
        channels = _VIEWS, *front
        self.front = stack(Convolution(*pair) for pair in pairwise(channels))
        bands_left = BANDS // 2 ** len(front)
        self.stem = Convolution(channels[-1] * bands_left, width, size=(3, 1), gain=1.0)
        self.first, self.second = (
            stack(Convolution(width, width, (step, 1), (3, 1), gain) for step in steps)
            for steps, gain in zip(zip(*self.dilations, strict=True), (1.4, 0.3), strict=True)
        )
        self.heads = Convolution(width, len(DRUM_KEYS) * len(DRUM_HEADS), size=(1, 1), gain=0.1)
        self.heads.bias.data = torch.tensor([-4.0, 0.0]).repeat(len(DRUM_KEYS))

    @classmethod
    def restored(cls, model: Model) -> Self:
        """An older model has no front, and gets new heads for the drums that it lacks."""
        known = {name: torch.tensor(one) for name, one in model.floats.items()}
        front = [name for name in sorted(known) if name.startswith("front") and "bias" in name]
        network = cls(len(known[cls.widest]), tuple(len(known[name]) for name in front))
        for name, new in network.heads.state_dict(prefix="heads.").items():
            known[name] = torch.cat([known[name], new[len(known[name]) :]])
        network.load_state_dict(known)
        return network

    def features(self, bands: Tensor) -> Tensor:
        """Batch x channels x frames x rows. Only a front needs the bands in rows of their own."""
        rows = BANDS if self.front else 1
        views = torch.from_numpy(with_rises(bands.numpy())).unflatten(-1, (-1, rows))
        return views.transpose(1, 2).contiguous(memory_format=torch.channels_last)

    def forward(self, bands: Tensor) -> Tensor:
        x = self.features(bands)
        for layer in self.front:
            x = functional.max_pool2d(layer(x), (1, 2)).relu()
        x = self.stem(side_by_side(x)).relu_()
        for first, second in zip(self.first, self.second, strict=True):
            x = (x + second(first(x).relu_())).relu_()
        return self.heads(x)[..., 0].transpose(1, 2).unflatten(-1, (len(DRUM_KEYS), -1)).float()

    def loss(self, batch: Batch) -> Tensor:
        bands = _disguised(batch["bands"]) if torch.is_grad_enabled() else batch["bands"]
        logits, wanted, known = self(bands), batch["drums"], batch["drums_known"]
        hits = functional.binary_cross_entropy_with_logits(
            logits[..., 0], wanted[..., 0], known[..., None], reduction="sum"
        )
        loudness = loudness_loss(logits[..., 1], wanted[..., 1], wanted[..., 0])
        return (hits + loudness) / known.numel()

    def graph(self, typical: Batch) -> bytes:
        graph = EightBits()
        x = graph.channels("bands", self.features(typical["bands"]))
        for layer in self.front:
            x = graph.pool(graph.convolve(x, layer, rectify=True), rows=2)
        x = graph.convolve(graph.side_by_side(x), self.stem, rectify=True)
        for first, second in zip(self.first, self.second, strict=True):
            inner = graph.convolve(x, first, rectify=True)
            x = graph.add(x, graph.convolve(inner, second), rectify=True)
        return graph.answer(graph.node("Sigmoid", graph.heads(x, self.heads)), rows=1)


def _disguised(bands: Tensor) -> Tensor:
    """Alter each clip's bands at random, since this network is quick to learn its kits by heart."""
    clips = len(bands)
    stretch, shift = 1 + 0.06 * torch.randn(clips, 1), 0.7 * torch.randn(clips, 1)
    places = (stretch * torch.arange(BANDS) + shift).round().clamp(0, BANDS - 1)
    places = torch.cat([places, places + BANDS], dim=1).long()[:, None].expand_as(bands)
    colour = functional.interpolate(0.28 * torch.randn(clips, 1, 8), BANDS, mode="linear")
    contrast = 1 + 0.15 * torch.randn(clips, 1, 1)
    noise = 0.12 * torch.rand(clips, 1, 1) * torch.randn_like(bands)
    return contrast * bands.gather(2, places) + colour.repeat(1, 1, 2) + noise
