"""Chords as a chart in bars, for the terminal."""

from __future__ import annotations

import numpy as np

from mirost.notes import Notes
from mirost.notes.harmony import NO_CHORD, symbol

_BARS_IN_A_LINE = 4


def chart(notes: Notes) -> str:
    """A line for every four bars, with the time at which it starts. A slash is one more beat."""
    beats, chords = notes.beats, notes.chords
    assert beats is not None and chords is not None
    if not (real := [(start, end) for start, end, label in chords if label != NO_CHORD]):
        return "No chords were found."
    # Less than a beat of the first or the last chord is not worth a bar.
    first, last = beats.to_quarters([real[0][0], real[-1][1]]) + np.array([0.9, -0.9])
    times, labels = zip(*chords.changes(), strict=True)
    cells, starts, held = [], [], None
    for position, metre in beats.bars(first, last):
        places = position + metre.beat_length * (np.arange(metre.beats) + 0.4)
        words: list[str] = []
        for row in (np.searchsorted(times, beats.to_seconds(places)) - 1).clip(0, len(times) - 2):
            words.append("/" if words and labels[row] == held else symbol(labels[row]))
            held = labels[row]
        cells.append(" ".join(words))
        starts.append(max(float(beats.to_seconds(position)), 0))
    width = max(map(len, cells))
    lines = [f"{notes.key}, {beats.metre}, {beats.tempo:.0f} beats a minute", ""]
    for bar in range(0, len(cells), _BARS_IN_A_LINE):
        minutes, seconds = divmod(round(starts[bar]), 60)
        row = "".join(f" {cell:<{width}} |" for cell in cells[bar : bar + _BARS_IN_A_LINE])
        lines.append(f"{minutes:2}:{seconds:02} |{row}")
    return "\n".join(lines)
