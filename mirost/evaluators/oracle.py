"""The paper's frame F-measure, which is told how many notes sound."""

from __future__ import annotations

import numpy as np

from mirost.core.data import Activations
from mirost.evaluators.counts import f_measure
from mirost.evaluators.roll import true_roll
from mirost.notes import Notes


class Oracle:
    """Frame F1 when each frame's P largest activations count as notes, P being the true number.

    It scores an unmixer without a decoder. An activation of zero is never a note, and a true note
    outside the dictionary is a miss.
    """

    takes = Activations

    def __call__(self, reference: Notes, estimate: Activations) -> dict[str, float]:
        sounding, polyphony = true_roll(reference, estimate)
        order = np.argsort(-estimate.values, axis=0, kind="stable")
        picked = np.arange(len(order))[:, None] < polyphony
        picked &= np.take_along_axis(estimate.values, order, axis=0) > 0
        hits = picked & np.take_along_axis(sounding, order, axis=0)
        return f_measure("oracle", int(hits.sum()), int(polyphony.sum()), int(picked.sum()))
