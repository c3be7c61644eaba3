"""The rows of numbers below an instrument's or an archive's header."""

from __future__ import annotations

import contextlib
from pathlib import Path

import numpy as np

from mirost import MirostError


def read_rows(path: Path, text: str, start: int, width: int) -> np.ndarray:
    """The lines of `text` from the index `start` on, each of `width` numbers."""
    body = text[start:].replace("\u2212", "-").replace('"', "")
    if "," in body:
        # Commas part the columns only where the decimals have points.
        body = body.replace(",", " " if "." in body else ".")
    rows = [line.split() for line in body.replace(";", " ").split("\n")]
    with contextlib.suppress(ValueError):
        numbers = np.array([row for row in rows if row], float)
        if numbers.ndim == 2 and numbers.shape[1] == width and len(numbers) > 1:
            return numbers
    for line, row in enumerate(rows, text.count("\n", 0, start) + 1):
        if row and (len(row) != width or not all(map(is_number, row))):
            raise MirostError(
                f"{path}, line {line}, has {' '.join(row)[:40]!r} where {width} numbers should be; "
                "mend or remove that row."
            )
    raise MirostError(f"{path} has no spectrum below its header; copy it again.")


def is_number(cell: str) -> bool:
    """With a decimal point or a decimal comma."""
    try:
        float(cell.replace(",", "."))
    except ValueError:
        return False
    return True
