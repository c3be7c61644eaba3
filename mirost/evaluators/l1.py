"""The error of activations."""

from __future__ import annotations

import numpy as np

from mirost.core.data import Activations
from mirost.errors import MirostError
from mirost.evaluators.roll import true_roll
from mirost.notes import Notes


class L1:
    """The L1 distance between true and estimated shares, from 0 to 2, as a mean over samples.

    The reference is activations, whose targets are matched by name, or notes, which share each
    frame equally. Samples in which the reference is silent do not count.
    """

    takes = Activations

    def __call__(self, reference: Activations | Notes, estimate: Activations) -> dict[str, float]:
        if isinstance(reference, Notes):
            truth, totals = true_roll(reference, estimate)
        elif len(reference) != len(estimate):
            raise MirostError(
                f"The reference has {len(reference)} samples and the estimate {len(estimate)}; "
                "they must have the same."
            )
        else:
            rows = dict(zip(reference.names, reference.values, strict=True))
            truth = np.array([rows.get(name, np.zeros(len(reference))) for name in estimate.names])
            totals = reference.values.sum(axis=0, dtype=float)
        counted = totals > 0
        truth, found = truth[:, counted] / totals[counted], estimate.values[:, counted]
        shares = found / np.maximum(found.sum(axis=0, dtype=float), np.finfo(float).tiny)
        unnamed = (1 - truth.sum(axis=0)).clip(0)  # the true share of targets the estimate lacks
        errors = np.abs(shares - truth).sum(axis=0) + unnamed
        return {"l1_error": float(errors.sum() / max(len(errors), 1))}
