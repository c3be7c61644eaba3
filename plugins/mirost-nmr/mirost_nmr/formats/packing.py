"""JCAMP-DX's tables of intensities, plain or packed, with the checks that they carry.

nmrglue unpacks these too, but passes over the check values, and so reads a damaged file.
"""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from mirost import MirostError

MAX_POINTS = 1 << 22

# A letter stands for a number's sign and first digit, and tells what kind of number it is.
_VALUES = dict(zip("ihgfedcba@ABCDEFGHI", map(str, range(-9, 10)), strict=True))
_DIFFERENCES = dict(zip("rqponmlkj%JKLMNOPQR", map(str, range(-9, 10)), strict=True))
_REPEATS = dict(zip("STUVWXYZs", map(str, range(1, 10)), strict=True))

_PLAIN = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[^\s,;]")
_PACKED = re.compile(r"[@%A-Za-s]\d*\.?\d*|[-+]?(?:\d+\.?\d*|\.\d+)|[^\s,;]")


def unpack(lines: list[str], first_line: int, promised: int, path: Path) -> np.ndarray:
    """The intensities of a table of the form (X++(Y..Y)). Each line starts with its position."""
    pattern = _PACKED if re.search(r"[@%A-DF-Za-df-s]|E\d+E", "\n".join(lines)) else _PLAIN
    rows, room = [], MAX_POINTS
    for number, line in enumerate(lines, first_line):
        if tokens := pattern.findall(line):
            try:
                rows.append((number, float(tokens[0]), *_row(tokens[1:], room)))
            except (ValueError, IndexError):
                raise _damaged(path, number, f"'{line.strip()[:30]}' cannot be read") from None
            room -= len(rows[-1][2])
    # After a difference, the next line repeats the last value, though a few programs leave it out.
    checked = MAX_POINTS - room != promised
    values: list[float] = []
    starts, repeated = [], False
    for number, _, row, ends_in_difference in rows:
        if repeated and row and not np.isclose(row[0], values[-1], 1e-9, 1e-6):
            found = f"its check value is {row[0]:.10g} and the line above ends in {values[-1]:.10g}"
            raise _damaged(path, number, found)
        starts.append(len(values) - repeated)
        values += row[repeated:]
        repeated = checked and ends_in_difference
    _check_order([row[:2] for row in rows], starts, path)
    return np.array(values)


def _row(tokens: list[str], room: int) -> tuple[list[float], bool]:
    values: list[float] = []
    step = None
    for token in tokens:
        letter, digits = token[0], token[1:]
        if letter in _REPEATS:
            if (count := int(_REPEATS[letter] + digits)) > room - len(values):
                raise ValueError
            values += [values[-1] + n * (step or 0) for n in range(1, count)]
        elif letter in _DIFFERENCES:
            step = float(_DIFFERENCES[letter] + digits)
            values.append(values[-1] + step)
        else:
            step = None
            values.append(float(_VALUES.get(letter, letter) + digits))
    return values, step is not None


def _check_order(places: list[tuple[int, float]], starts: list[int], path: Path) -> None:
    """Programs count the lines' positions in many ways, but all in even steps."""
    if len(places) < 4:
        return
    lines, positions = np.array(places).T
    steps, counts = np.diff(positions), np.diff(starts)
    pace = np.median(steps / counts.clip(1))
    # Positions that are rounded to more than a line tell nothing.
    if np.mean(right := np.abs(steps - pace * counts) <= np.abs(pace * counts) * 0.6) > 0.9:
        wrong = ~right & (
            np.abs(steps - pace * counts) > max(3 * abs(pace), 1.5 * _rounding(positions))
        )
        if pace and wrong[:-1].any():
            line = int(lines[wrong.argmax() + 1])
            raise _damaged(path, line, "its position does not follow from the line above")


def _rounding(positions: np.ndarray) -> float:
    """The last decimal place that the positions use. Mnova rounds them to whole hertz."""
    for decimals in range(7):
        if np.array_equal(positions, positions.round(decimals)):
            return 10.0**-decimals
    return 0


def _damaged(path: Path, line: int, reason: str) -> MirostError:
    return MirostError(f"{path} is damaged at line {line}: {reason}; copy or export it again.")
