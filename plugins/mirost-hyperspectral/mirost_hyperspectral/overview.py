"""A picture of the maps."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

_SIDE = 400  # the most pixels along a side of a panel
_KEPT = 1 << 24  # values
_PANELS = 15  # of materials
_COLUMNS = 4


class Overview:
    """Keeps a thinned copy of the maps that pass by, and draws the most abundant of them."""

    def __init__(self, names: Sequence[str], shape: tuple[int, int]) -> None:
        self.names = names
        thinning = max(max(shape) / _SIDE, np.sqrt(len(names) * shape[0] * shape[1] / _KEPT))
        self.step = int(np.ceil(thinning))
        self.kept: list[np.ndarray] = []

    def watch(self, strips: Iterator[tuple[int, np.ndarray]]) -> Iterator[tuple[int, np.ndarray]]:
        """Pass on each first line's number with its maps, of which the residual is the last."""
        for top, maps in strips:
            self.kept.append(maps[:, -top % self.step :: self.step, :: self.step].copy())
            yield top, maps

    def save(self, path: Path) -> None:
        """Draw the materials on one colour scale, and the residual on its own."""
        from matplotlib.figure import Figure

        maps = np.concatenate(self.kept, axis=1)
        shown = np.sort(np.argsort(-np.nansum(maps[:-1], axis=(1, 2)))[:_PANELS])
        columns, rows = min(len(shown) + 1, _COLUMNS), len(shown) // _COLUMNS + 1
        height = 2.6 * np.clip(maps.shape[1] / maps.shape[2], 0.5, 2) + 0.4
        figure = Figure(figsize=(3 * columns + 1, height * rows), layout="constrained")
        panels = figure.subplots(rows, columns, squeeze=False).ravel()
        for panel in panels:
            panel.set_axis_off()
        for panel, material in zip(panels, shown, strict=False):
            image = panel.imshow(maps[material], vmin=0, vmax=1, interpolation="nearest")
            panel.set_title(self.names[material][:32], fontsize=10, parse_math=False)
        figure.colorbar(image, ax=panels, label="abundance", location="left", shrink=0.8, pad=0.02)
        last = panels[len(shown)]
        last.set_title("residual (RMS)", fontsize=10)
        figure.colorbar(last.imshow(maps[-1], cmap="magma", vmin=0, interpolation="nearest"))
        figure.savefig(path, dpi=110, bbox_inches="tight")
