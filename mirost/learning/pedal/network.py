"""The network that hears the sustain pedal."""

from __future__ import annotations

from torch import Tensor, nn

from mirost.learning.dilated import Dilated
from mirost.learning.learner import Batch


class Pedal(Dilated):
    """Batch x frames x cues to the log odds of the pedal in each frame."""

    cues = 106  # the rows of `mirost.refiners.pedal.cues.find_cues`
    answers, dilations = 1, (1, 2, 4, 8, 16, 32, 3, 1)

    def forward(self, cues: Tensor) -> Tensor:
        return super().forward(cues)[..., 0]

    def loss(self, batch: Batch) -> Tensor:
        return nn.functional.binary_cross_entropy_with_logits(self(batch["cues"]), batch["down"])
