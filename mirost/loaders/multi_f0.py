"""MIREX multi-F0 files: on each line a time, then the frequencies heard at it."""

from __future__ import annotations

import itertools
import re
import unicodedata
from pathlib import Path

import numpy as np

from mirost.errors import MirostError
from mirost.files.text import read_text
from mirost.notes import midi_to_hz
from mirost.notes.frames import PitchFrames

_LONGEST_STEP = 0.12  # seconds between frames
_FIRST_ROW = re.compile(r"(?!.*\b(?!nan)[^\W\d]{2})[-+]?\.?\d", re.IGNORECASE)  # and has no word
# Drum hits and long notes can follow each other as closely as frames do, so their header must tell.
_OF_NOTES = re.compile(r"^[#\" ]*(onset|start).{0,40}\b(drum|offset)", re.I | re.M)
_LOWEST, _HIGHEST = midi_to_hz([0, 127.4])


def read_multi_f0(path: Path) -> PitchFrames | None:
    """The file's frames, or None if its rows are not frames. Zero and below mean no pitch."""
    text = unicodedata.normalize("NFKC", read_text(path))
    cells = _cells(text)
    rows = {n: [_number(cell) for cell in row] for n, row in cells.items()}
    if _OF_NOTES.search(text[:4096]) or not _are_frames(list(rows.values())):
        return None
    last = -np.inf
    for n, (time, *hertz) in rows.items():
        if not (last < time < np.inf and time >= 0):
            raise MirostError(
                f"{path}, line {n}, has '{cells[n][0][:40]}' where a later time should be; mend it."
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


def _cells(text: str) -> dict[int, list[str]]:
    """Each row by its line, less comments (not #DIV/0!), empty rows, and the titles at the top."""
    numbered = enumerate((line.strip(" \t;|,\"'") for line in text.split("\n")), 1)
    filled = (
        (n, line)
        for n, line in numbered
        if line and not re.match(r"#(?![A-Z0-9/]+[!?]|N/A)|%|//", line)
    )
    lines = dict(itertools.dropwhile(lambda one: not _FIRST_ROW.match(one[1]), filled))
    # Commas mark decimals if something else parts the cells, or if no time has a point.
    body = "\n".join(lines.values())
    mark = "." if "\t" in body or ";" in body or "." not in body else " "
    return {n: re.findall(r"[^\s;|\"']+", line.replace(",", mark)) for n, line in lines.items()}


def _number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return np.nan


def _are_frames(rows: list[list[float]]) -> bool:
    """Frames follow each other closely, and their second number does not look like an offset."""
    if not 0 < _step(rows) <= _LONGEST_STEP:
        return False
    like_notes = sum(len(row) > 1 and row[0] <= row[1] < row[0] + _LOWEST * 2 for row in rows)
    return like_notes < len(rows) / 2


def _step(rows: list[list[float]]) -> float:
    times = [row[0] for row in rows if np.isfinite(row[0])]
    return float(np.median(np.diff(times))) if len(times) > 1 else 0.0
