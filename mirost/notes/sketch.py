"""A small piano roll, for notebooks."""

from __future__ import annotations

import numpy as np

from mirost.core.display import WIDTH, chart
from mirost.notes.scale import note_name


def sketch(onset: np.ndarray, offset: np.ndarray, midi: np.ndarray, velocity: np.ndarray) -> str:
    """The columns of a table of notes as SVG."""
    seconds, bottom = offset.max(initial=0) or 1, midi.min(initial=60) - 1
    rows = midi.max(initial=60) + 2 - bottom
    lefts, lows = onset / seconds, (midi - bottom + 0.1) / rows
    widths = np.maximum((offset - onset) / seconds - 1 / WIDTH, 1 / WIDTH)  # a pixel's gap
    bars = "".join(
        f'<rect x="{left:.5f}" y="{low:.4f}" width="{width:.5f}" height="{0.8 / rows:.4f}" '
        f'opacity="{0.35 + loudness / 195:.2f}"/>'
        for left, low, width, loudness in zip(lefts, lows, widths, velocity, strict=True)
    )
    octaves = range(bottom + -bottom % 12, bottom + rows, 12)
    labels = {(pitch - bottom + 0.5) / rows: note_name(pitch) for pitch in octaves}
    return chart(f"{len(onset)} notes, over seconds", bars, labels, (0, seconds))
