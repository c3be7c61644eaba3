"""The two networks of a song: one follows the voice and the bass, and one hears the drums."""

from __future__ import annotations

import torch
from torch import Tensor
from torch.nn import functional

from mirost.frontends.song import BANDS
from mirost.learning.eight_bits import EightBits
from mirost.learning.layers import Convolution, stack
from mirost.learning.learner import Batch
from mirost.learning.network import Listener, Network, loudness_loss
from mirost.learning.song.examples import DRUM_HEADS, LINE_HEADS
from mirost.model.inputs import DRUM_KEYS, LINE_ROWS, LINES, with_rises


class Lines(Network):
    """The note network with a longer memory, and `LINE_HEADS` for each of the `LINES`.

    A line sounds one note at a time, so its logits are those of a softmax over the notes and a
    rest, whose logit is zero.
    """

    fields, clips, crop = ("heard", "lines", "lines_known"), 5, 112
    rows, memory = LINE_ROWS, (2, 4, 8)

    def __init__(self, width: int = 32, live: bool = False) -> None:
        super().__init__(width, live)
        self.heads = Convolution(width, len(LINES) * len(LINE_HEADS), size=(1, 1), gain=0.1)
        self.heads.bias.data = torch.tensor([-6.0, -4.0, 0.0]).repeat(len(LINES))

    @classmethod
    def taught_by(cls, notes: Network) -> Lines:
        """A start that hears all notes already, and has only to learn whose they are."""
        lines, known = cls(notes.width), notes.state_dict()
        for name in ("heads.weight", "heads.bias"):
            known[name] = known[name][LINE_HEADS * len(LINES)]
        lines.load_state_dict(known, strict=False)
        return lines

    def loss(self, batch: Batch) -> Tensor:
        wanted, known = batch["lines"], batch["lines_known"]
        logits = self(batch["heard"]).unflatten(-1, wanted.shape[-2:])
        chances = functional.pad(logits[..., :2], (0, 0, 0, 0, 0, 1)).log_softmax(dim=2)
        shares = wanted[..., :2] / wanted[..., :2].sum(2, keepdim=True).clamp(min=1)
        shares = torch.cat([shares, 1 - shares.sum(2, keepdim=True)], dim=2)
        surprise = -(shares * chances).sum(2) * torch.tensor([[3.0, 1.0], [2.0, 0.6]])
        loudness = loudness_loss(logits[..., 2], wanted[..., 2], wanted[..., 0])
        return ((surprise.sum(-1) * known).sum() + 2 * loudness) / (10 * known.numel())

    def aside(self, batch: Batch) -> float:
        return 0.0

    def graph(self, typical: Batch) -> bytes:
        graph = EightBits()
        return graph.answer(self.write(graph, typical), len(self.rows))


class Drums(Listener):
    """Batch x frames x bands, to batch x frames x `DRUM_KEYS` x `DRUM_HEADS` logits."""

    fields, clips, crop = ("bands", "drums", "drums_known"), 12, 128
    dilations = ((1, 2), (1, 4), (3, 8), (1, 12))

    def __init__(self, width: int = 96) -> None:
        super().__init__()
        self.stem = Convolution(4 * BANDS, width, size=(3, 1), gain=1.0)
        self.first, self.second = (
            stack(Convolution(width, width, (step, 1), (3, 1), gain) for step in steps)
            for steps, gain in zip(zip(*self.dilations, strict=True), (1.4, 0.3), strict=True)
        )
        self.heads = Convolution(width, len(DRUM_KEYS) * len(DRUM_HEADS), size=(1, 1), gain=0.1)
        self.heads.bias.data = torch.tensor([-4.0, 0.0]).repeat(len(DRUM_KEYS))

    def features(self, bands: Tensor) -> Tensor:
        return torch.from_numpy(with_rises(bands.numpy()))[:, :, None].permute(0, 3, 1, 2)

    def forward(self, bands: Tensor) -> Tensor:
        x = self.stem(self.features(bands)).relu_()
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
        features = graph.channels("bands", self.features(typical["bands"]))
        x = graph.convolve(features, self.stem, rectify=True)
        for first, second in zip(self.first, self.second, strict=True):
            inner = graph.convolve(x, first, rectify=True)
            x = graph.add(x, graph.convolve(inner, second), rectify=True)
        return graph.answer(graph.node("Sigmoid", graph.heads(x, self.heads)), rows=1)


def _disguised(bands: Tensor) -> Tensor:
    """Shift and colour each clip's bands, since this network is quick to learn clips by heart."""
    clips = len(bands)
    places = (torch.arange(BANDS) * (1 + 0.04 * torch.randn(clips, 1))).round().clamp(0, BANDS - 1)
    places = torch.cat([places, places + BANDS], dim=1).long()[:, None].expand_as(bands)
    colour = functional.interpolate(0.2 * torch.randn(clips, 1, 8), BANDS, mode="linear")
    return bands.gather(2, places) + colour.repeat(1, 1, 2) + 0.04 * torch.randn_like(bands)
