"""A small piano roll, for notebooks."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mirost.core.display import WIDTH, chart
from mirost.notes.scale import note_name

if TYPE_CHECKING:
    from mirost.notes.table import Notes


def sketch(notes: Notes) -> str:
    """The notes as SVG."""
    end, bottom = notes.offset.max(initial=0) or 1, notes.midi.min(initial=60) - 1
    rows = notes.midi.max(initial=60) + 2 - bottom
    bars = "".join(
        f'<rect x="{onset / end:.5f}" y="{(midi - bottom + 0.1) / rows:.4f}" '
        f'width="{max((offset - onset) / end - 1 / WIDTH, 1 / WIDTH):.5f}" '
        f'height="{0.8 / rows:.4f}" opacity="{0.35 + velocity / 195:.2f}"/>'
        for onset, offset, midi, velocity in notes
    )
    octaves = range(bottom + -bottom % 12, bottom + rows, 12)
    labels = {(midi - bottom + 0.5) / rows: note_name(midi) for midi in octaves}
    return chart(f"{len(notes)} notes, over seconds", bars, labels, (0, end))
