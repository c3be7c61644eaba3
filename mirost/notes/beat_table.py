"""Tables with a row for each beat: its time, and perhaps its number in the bar."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from mirost.errors import MirostError
from mirost.files.table import Table, read_table
from mirost.files.text import read_text

_MOST_IN_A_BAR = 99
_CLOSEST, _SLOWEST = 0.02, 20.0  # seconds from beat to beat: the least, and the greatest median

# The headers that each column goes by, in lower case and without spaces or signs.
_TIME = re.compile(r"(beat)?(times?|onset|start)(in)?(s|secs?|seconds)?|t|secs?|seconds")
_NUMBER = re.compile(r"beats?(number|no|nr|inbar|position)?|number|count|label|position")


def read_beat_table(path: Path) -> tuple[np.ndarray, np.ndarray | None]:
    """The beats' times in seconds, and their numbers if the table has them."""
    table = _with_decimal_commas(read_table(path))
    if len(table.rows) < 2:
        raise MirostError(f"{path} has fewer than two beats; give a row for each beat.")
    of_time, of_number = _columns(table)
    time = table.column(of_time)
    _require(table, np.isfinite(time), "has a time that is not a finite number")
    _require(table, np.diff(time, prepend=-np.inf) >= _CLOSEST, "is no later than the beat before")
    if (usual := np.median(np.diff(time))) > _SLOWEST:
        raise MirostError(f"{path} has beats {usual:g} apart; give their times in seconds.")
    if of_number is None:
        return time, None
    number = table.column(of_number)
    if np.array_equal(number, np.arange(len(time)) + 2):  # as beats with no downbeat are saved
        return time, number.astype(int) if len(time) < _MOST_IN_A_BAR else None
    possible = np.isin(number, np.arange(1, _MOST_IN_A_BAR + 1))
    _require(table, possible, "has no beat's number in its bar, counted from 1")
    counted = (number == 1) | (np.diff(number, prepend=number[0] - 1) == 1)
    _require(table, counted, "has a number that is neither 1 nor one more than the last")
    return time, number.astype(int)


def _with_decimal_commas(table: Table) -> Table:
    """Tapped times such as 0,50 look like two columns, but the second does not count beats."""
    if table.header or table.width != 2 or not all("".join(row).isdecimal() for row in table.rows):
        return table
    seconds = [int(row[0] or 0) for row in table.rows]
    counts = len(set(seconds)) == len(seconds) and any(row[1:] == ["1"] for row in table.rows)
    lines, times = read_text(table.path).split("\n"), [",".join(row) for row in table.rows]
    if counts or times != [lines[line - 1].strip() for line in table.lines]:
        return table
    return Table(table.path, [], [[time.replace(",", ".")] for time in times], table.lines)


def _columns(table: Table) -> tuple[int, int | None]:
    headers = [re.sub(r"[\W_]", "", header.lower()) for header in table.header]
    if table.width == 1 and headers[:1] in (["beat"], ["beats"]):
        return 0, None
    if not headers and table.width <= 3:
        # Audacity's labels have an end, which equals the start, before their text.
        rest = range(1 + all(row[1:2] == row[:1] for row in table.rows), table.width)
        if len(rest) <= 1:
            return 0, next(iter(rest), None)
    time, number = (
        next((n for n, header in enumerate(headers) if name.fullmatch(header)), None)
        for name in (_TIME, _NUMBER)
    )
    if time is None or (number is None and table.width > 1):
        raise MirostError(
            f"{table.path} has no column '{'time' if time is None else 'beat'}'; a table of beats "
            "needs the header time, beat, with times in seconds."
        )
    return time, number


def _require(table: Table, sound: np.ndarray, fault: str) -> None:
    if not sound.all():
        line = table.lines[int(np.argmin(sound))]
        raise MirostError(f"{table.path}, line {line}, {fault}; mend or remove that row.")
