"""Ranges of an axis, in words."""

from __future__ import annotations

import numpy as np


def decimals(distance: float) -> int:
    """How many it takes to tell apart places that lie so far from each other."""
    return int(np.clip(-np.floor(np.log10(max(distance, 1e-300) / 2.5)), 0, 12))


def describe(ranges: np.ndarray, unit: str, joint: str = ", ") -> str:
    """Rows of from, to and share as in "3.01 to 3.07 min (11%)". Rows of NaN are left out."""
    rows = ranges[np.isfinite(ranges).all(axis=1)]
    digits = decimals((rows[:, 1] - rows[:, 0]).min(initial=1e9))
    spans = (f"{low:z.{digits}f} to {high:z.{digits}f} {unit}".strip() for low, high, _ in rows)
    return joint.join(
        f"{span} ({share:.0%})" for span, share in zip(spans, rows[:, 2], strict=True)
    )
