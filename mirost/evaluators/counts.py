"""Scores from counts, and their means over files."""

from __future__ import annotations

from collections.abc import Mapping, Sequence


def f_measure(name: str, hits: int, wanted: int, found: int) -> dict[str, float]:
    """F1, precision and recall under `name`. Each is zero where there is nothing to count."""
    return {
        f"{name}_f1": 2 * hits / max(wanted + found, 1),
        f"{name}_precision": hits / max(found, 1),
        f"{name}_recall": hits / max(wanted, 1),
    }


def mean_scores(files: Sequence[Mapping[str, float]]) -> dict[str, float]:
    """Each score's mean, over the files that have it, which all weigh the same."""
    found = {key: [one[key] for one in files if key in one] for scores in files for key in scores}
    return {key: sum(values) / len(values) for key, values in found.items()}
