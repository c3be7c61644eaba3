"""Scores from counts."""

from __future__ import annotations


def f_measure(name: str, hits: int, wanted: int, found: int) -> dict[str, float]:
    """F1, precision and recall under `name`. Each is zero where there is nothing to count."""
    return {
        f"{name}_f1": 2 * hits / max(wanted + found, 1),
        f"{name}_precision": hits / max(found, 1),
        f"{name}_recall": hits / max(wanted, 1),
    }
