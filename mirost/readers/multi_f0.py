"""MIREX multi-F0 files: on each line a time, then the frequencies heard at it."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from mirost.core.errors import MirostError
from mirost.core.text import read_text
from mirost.notes import midi_to_hz
from mirost.pitches import PitchFrames

_LONGEST_STEP = 0.12  # seconds between frames
_LOWEST, _HIGHEST = midi_to_hz([0, 127.4])


def read_multi_f0(path: Path) -> PitchFrames | None:
    """The file's frames, or None if its rows are not frames. Zero and below mean no pitch."""
    lines = {n: line for n, line in enumerate(read_text(path).split("\n"), 1) if _is_data(line)}
    # Times have fractions, so where no number has a point, commas are the decimal marks.
    points = any("." in line for line in lines.values())
    cells = {
        n: re.findall(r"[^\s;|,\"']+", line if points else line.replace(",", "."))
        for n, line in lines.items()
    }
    rows = {n: [_number(cell) for cell in row] for n, row in cells.items()}
    if not _are_frames(list(rows.values())):
        return None
    last = -np.inf
    for n, (time, *hertz) in rows.items():
        if not (last < time < np.inf and time >= 0):
            raise MirostError(
                f"{path}, line {n}, has the time '{cells[n][0]}' out of order; mend it."
            )
        for cell, value in zip(cells[n][1:], hertz, strict=True):
            if not (value <= 0 or _LOWEST <= value <= _HIGHEST or cell.lower() == "nan"):
                raise MirostError(
                    f"{path}, line {n}, has '{cell[:40]}' where a frequency from {_LOWEST:.0f} to "
                    f"{_HIGHEST:.0f} Hz should be; mend it."
                )
        last = time
    times = np.array([row[0] for row in rows.values()])
    return PitchFrames(times, [np.array([f for f in row[1:] if f > 0]) for row in rows.values()])


def _is_data(line: str) -> bool:
    """Titles, headers, comments and empty rows do not start with a number."""
    return bool(re.match(r"[\s;|,\"']*[-+]?\.?\d", line))


def _number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return np.nan


def _are_frames(rows: list[list[float]]) -> bool:
    """Frames follow each other closely, and their second number does not look like an offset."""
    if len(rows) < 2 or not 0 < np.median(np.diff([row[0] for row in rows])) <= _LONGEST_STEP:
        return False
    like_notes = sum(len(row) > 1 and row[0] <= row[1] < row[0] + _LOWEST * 2 for row in rows)
    return like_notes < len(rows) / 2
