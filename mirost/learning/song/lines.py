"""The network that follows a song's voice and bass."""

from __future__ import annotations

import torch
from torch import Tensor
from torch.nn import functional

from mirost.learning.eight_bits import EightBits
from mirost.learning.layers import Convolution
from mirost.learning.learner import Batch
from mirost.learning.network import Network, loudness_loss
from mirost.learning.song.examples import LINE_HEADS
from mirost.model.inputs import LINE_ROWS, LINES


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
