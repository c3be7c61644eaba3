"""Spectra or activations, as a heat map over their samples."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from mirost.core.data import Activations, Spectra
from mirost.pictures.canvas import colour_map, picture, printable
from mirost.pictures.spectrogram import COLOURS

_LABELS = 12  # the most rows that are named


def draw_values(path: Path | None, block: Spectra | Activations, title: str) -> Any:
    """Draw a row for each bin or target. The colours follow the square root, to show faint ones."""
    from matplotlib.colors import PowerNorm

    if isinstance(block, Spectra):
        names, side = [f"{position:.4g}" for position in block.axis], block.unit
    else:
        names, side = list(block.names), "target"
    first, last = (-0.5, len(block) - 0.5)
    if timed := block.times is not None and len(block) > 1:
        first, last = np.asarray(block.times)[[0, -1]]
    with picture(path, 11, 4.5) as sheet:
        axes, extent = sheet.subplots(), (first, last, -0.5, len(names) - 0.5)
        colours = {"cmap": colour_map(*COLOURS), "norm": PowerNorm(0.5, vmin=0)}
        image = axes.imshow(block.values, origin="lower", aspect="auto", extent=extent, **colours)
        sheet.colorbar(image, pad=0.015)
        rows = range(0, len(names), -(-len(names) // _LABELS))
        axes.set_yticks(rows, [printable(names[row]) for row in rows])
        axes.set(xlabel="seconds" if timed else "sample", ylabel=printable(side))
        axes.set_title(printable(title))
    return sheet
