"""The result as a picture."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import mirost
from mirost import Activations
from mirost_nmr.layers import for_mirost


class FitPlot:
    """One mixture with its fit and their difference, or the proportions of a series over time."""

    takes = Activations
    extensions = (".png", ".pdf", ".svg")

    def __call__(self, blocks: Iterator[Activations], path: Path) -> None:
        mirost.writers.Picture()(map(for_mirost, blocks), path)
