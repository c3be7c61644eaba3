"""Tables of numbers, as people and their spreadsheets really save them."""

from __future__ import annotations

import csv
import os
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mirost.core.errors import MirostError
from mirost.core.text import read_text

_SEPARATORS = ("\t", ";", "|", ",", " ")
_NUMBER = re.compile(r"[-+]?((\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?|nan|inf)", re.IGNORECASE | re.ASCII)
_MAY_BE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_COMMENT = re.compile(r"\s*(#|%|//)+\s*")
_PLAIN = str.maketrans({"\u2212": "-", "\xa0": " ", "\u202f": " ", "\u200b": None})


@dataclass(frozen=True)
class Table:
    """A table's ``header``, empty if it has none, and its ``rows`` of text with their ``lines``."""

    path: Path
    header: list[str]
    rows: list[list[str]]
    lines: list[int]

    @property
    def width(self) -> int:
        """The number of columns."""
        return max(map(len, self.rows), default=len(self.header))

    def column(self, index: int) -> np.ndarray:
        """One column as numbers. A cell that is none, or is ambiguous, is refused by its line."""
        cells = [row[index] if index < len(row) else "" for row in self.rows]
        for line, cell in zip(self.lines, cells, strict=True):
            if not _NUMBER.fullmatch(cell):
                found = repr(cell[:40]) if cell else "nothing"
                raise MirostError(
                    f"{self.path}, line {line}, has {found} in column {index + 1}, where a plain "
                    "number should be; mend or remove that row."
                )
        self._refuse_thousands(cells)
        return np.array([cell.replace(",", ".") for cell in cells], dtype=float)

    def _refuse_thousands(self, cells: list[str]) -> None:
        commas = [cell for cell in cells if "," in cell]
        if not commas:
            return
        numbers = [cell for row in self.rows for cell in row if _NUMBER.fullmatch(cell)]
        decimal = any("," in cell and not _MAY_BE_THOUSANDS.fullmatch(cell) for cell in numbers)
        if not decimal or any("." in cell for cell in cells):
            raise MirostError(
                f"{self.path}, line {self.lines[cells.index(commas[0])]}, has '{commas[0]}', where "
                "the comma could mark decimals or thousands; save it with decimal points only."
            )


def read_table(path: str | os.PathLike[str]) -> Table:
    """Read a table of mostly numbers from a text file.

    Any common encoding, separator and decimal mark will do. Titles above the header, comments and
    empty rows are passed over.
    """
    path = Path(path)
    text = read_text(path).translate(_PLAIN)
    lines = {n: line for n, line in enumerate(text.split("\n"), 1) if line.strip(' \t,;|"')}
    data = [line for line in lines.values() if not _COMMENT.match(line)]
    sample = data[:: len(data) // 200 + 1]
    try:
        separator = max(_SEPARATORS, key=lambda one: _fit([_split(line, one) for line in sample]))
        rows = {n: _split(_uncomment(line), separator) for n, line in lines.items()}
    except csv.Error as error:
        raise MirostError(f"{path} is not a table ({error}); save it as CSV.") from None
    body = {n: row for n, row in rows.items() if not _COMMENT.match(lines[n])}
    counts = Counter(_numbers(_split(line, separator)) for line in sample)
    usual = max((count for count in counts if count), key=lambda c: (counts[c], c), default=1)
    first = next((n for n, row in body.items() if _numbers(row) >= usual), np.inf)
    above = [n for n in rows if n < first and not _numbers(rows[n]) and len(rows[n]) >= usual]
    header = rows[above[-1]] if above else []
    # A row that is half numbers is a damaged first row, not a title: keep it, to be refused.
    after = above[-1] if above else 0
    first = next((n for n, row in body.items() if n > after and 2 * _numbers(row) >= usual), first)
    kept = {n: row for n, row in body.items() if n >= first and row != header}
    return _without_margin(Table(path, header, list(kept.values()), list(kept)))


def _uncomment(line: str) -> str:
    return line[match.end() :] if (match := _COMMENT.match(line)) else line


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = " ".join(line.split())
    if '"' in line:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    else:
        cells = line.split(separator)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _numbers(row: list[str]) -> int:
    return sum(1 for cell in row if _NUMBER.fullmatch(cell))


def _fit(rows: list[list[str]]) -> tuple[bool, float]:
    """How well a separator did: whether it split the rows, and the share of numbers it left."""
    cells = [cell for row in rows for cell in row if cell]
    split = sum(len(row) > 1 for row in rows) > len(rows) / 2
    share = _numbers(cells) / max(len(cells), 1)
    return split and share > 0, share


def _without_margin(table: Table) -> Table:
    """Drop the empty columns to the left of a table that was not typed from the sheet's corner."""
    rows = [*table.rows, table.header] if table.header else table.rows
    margin = min((next((i for i, cell in enumerate(row) if cell), 0) for row in rows), default=0)
    if not margin:
        return table
    return Table(table.path, table.header[margin:], [r[margin:] for r in table.rows], table.lines)
