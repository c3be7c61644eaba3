"""The network that hears accents."""

from __future__ import annotations

from torch import Tensor, nn

from mirost.learning.dilated import Dilated
from mirost.learning.learner import Batch
from mirost.refiners.beats.accents import CUES


class Accents(Dilated):
    """Batch x frames x cues to the log odds of a beat and of a downbeat in each frame."""

    cues, answers = CUES, 2
    dilations = (1, 2, 4, 8, 16, 32, 48, 1, 3, 6, 12, 24)  # five seconds to either side
    rate, decay, in_bfloat16 = 0.008, 0.05, True

    def __init__(self, width: int = 56) -> None:
        super().__init__(width)

    def loss(self, batch: Batch) -> Tensor:
        odds = self(nn.functional.dropout(batch["cues"], 0.1)).float()
        return nn.functional.binary_cross_entropy_with_logits(odds, batch["wanted"], batch["known"])
