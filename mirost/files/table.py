"""Tables of numbers, as people and their spreadsheets really save them."""

from __future__ import annotations

import contextlib
import csv
import itertools
import os
import re
from collections import Counter
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from mirost.errors import MirostError
from mirost.files.text import read_text

_SEPARATORS = ("\t", ";", "|", ",", " ")
_NUMBER = re.compile(r"[-+]?((\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?|nan|inf)", re.IGNORECASE | re.ASCII)
_MAY_BE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
# A spreadsheet's errors, such as #N/A, begin like comments but stand for values.
_ERROR = re.compile(r"#(N/A|NV|[A-Z/¡¿]+0?[!?]|#{3,})")
_COMMENT = re.compile(rf"\s*(?!{_ERROR.pattern}[\t;|,])(#|%|//)+\s*")
_UNIT = re.compile(r"[(\[].*[)\]]|[mnµμu]?[sm]|sec(ond)?s?|k?hz|ppm|midi|a\.?u\.?|[-%]?", re.I)
# A cell with Japanese, Chinese or Korean letters, and no full-width separator or digit.
_FOREIGN_WORD = re.compile("(?=.*[\\u3040-\\ud7a3])[^\\uff0c\\uff1b\\uff5c\\uff10-\\uff19]*")
_PLAIN = str.maketrans({"\u2212": "-", "\xa0": " ", "\u202f": " ", "\u200b": None})
_PLAIN |= {0xFEE0 + code: chr(code) for code in range(0x21, 0x7F)}  # full-width forms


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
        # Plain numbers need no look at each cell, which would take longer than all else.
        if not "".join(cells).strip("0123456789.eE+-"):
            with contextlib.suppress(ValueError):
                return np.array(cells, dtype=float)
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
    text = _plain_numbers(read_text(path))
    lines = {n: line for n, line in enumerate(text.split("\n"), 1) if line.strip(' \t,;|"-=:')}
    comments = {n: match.end() for n, line in lines.items() if (match := _COMMENT.match(line))}
    data = [line for n, line in lines.items() if n not in comments]
    sample = data[:: len(data) // 200 + 1]
    try:
        separator = ";" if _is_one_column(sample) else max(_SEPARATORS, key=partial(_fit, sample))
        rows = {n: _split(line[comments.get(n, 0) :], separator) for n, line in lines.items()}
    except csv.Error as error:
        raise MirostError(f"{path} is not a table ({error}); save it as CSV.") from None
    body = {n: row for n, row in rows.items() if n not in comments}
    counts = Counter(_numbers(_split(line, separator)) for line in sample)
    usual = max((count for count in counts if count), key=lambda c: (counts[c], c), default=1)
    first = next((n for n, row in body.items() if _numbers(row) >= usual), np.inf)
    words = [n for n in rows if n < first and not (_numbers(rows[n]) or _has_error(rows[n]))]
    header, after = _header([(n, rows[n]) for n in words], usual)
    if not header and words and words[-1] in body and separator != " ":
        _refuse_narrow_header(path, words[-1], rows[words[-1]], usual)
    first = next(
        (n for n, row in body.items() if n > after and _is_data(row, usual, header)), first
    )
    kept = {n: row for n, row in body.items() if n >= first and row != header}
    return _without_margin(Table(path, header, list(kept.values()), list(kept)))


def _plain_numbers(text: str) -> str:
    """Full-width digits and the like become plain, but among other scripts' words they stay."""
    if text.isascii():
        return text
    return "".join(
        piece if _FOREIGN_WORD.fullmatch(piece) else piece.translate(_PLAIN)
        for piece in re.split(r"([\t\n,;|])", text)
    )


def _header(above: list[tuple[int, list[str]]], width: int) -> tuple[list[str], int]:
    """The header among the numbered rows of words above the data, and the line where it ends."""
    if len(above) > 1 and len(above[-2][1]) >= width and all(map(_UNIT.fullmatch, above[-1][1])):
        (_, names), (line, units) = above[-2:]
        pairs = itertools.zip_longest(names, units, fillvalue="")
        return [_with_unit(name, unit) for name, unit in pairs], line
    return next(((row, line) for line, row in reversed(above) if len(row) >= width), ([], 0))


def _is_data(row: list[str], usual: int, header: list[str]) -> bool:
    """Whether a row above the first full one is data too, with gaps or damage, and no title."""
    numbers = _numbers(row)
    filled = [cell for cell in row if cell]
    under_header = bool(header) and (numbers > 1 or _numbers(filled[:1]) == 1 or _has_error(row))
    return 2 * numbers >= usual or under_header


def _with_unit(name: str, unit: str) -> str:
    unit = unit.strip("([-])")
    # "MIDI" under a pitch or a velocity says nothing that its name does not.
    return name if unit.lower() in ("", "midi", "0-127", name.lower()) else f"{name} ({unit})"


def _refuse_narrow_header(path: Path, line: int, row: list[str], width: int) -> None:
    """Three or more words in separate cells are no title, so the rows below are split wrongly."""
    if len(row) >= 3:
        raise MirostError(
            f"{path}, line {line}, names {len(row)} columns, but the rows below have {width} "
            "numbers; name every column, and use decimal points if commas part the columns."
        )


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = " ".join(line.split())
    if '"' in line:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return line.split(separator)


def _split(line: str, separator: str) -> list[str]:
    """A line's cells, without spaces around them or empty ones at the end."""
    cells = list(map(str.strip, _cells(line, separator)))
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _numbers(row: list[str]) -> int:
    return sum(1 for cell in row if _NUMBER.fullmatch(cell))


def _has_error(row: list[str]) -> bool:
    return any(map(_ERROR.fullmatch, row))


def _is_one_column(lines: list[str]) -> bool:
    """Whether the commas in lines such as 1,05 mark decimals: no whole number starts with 0."""
    body = list(itertools.dropwhile(lambda line: not re.match(r"\s*-?\d", line), lines))
    matches = [re.fullmatch(r"\s*(-?\d+)(,\d+)?\s*", line) for line in body]
    if not body or not all(matches):
        return False
    if any("," in line for line in lines[: len(lines) - len(body)]):  # a header of two names
        return False
    return any(re.search(r",0\d", line) for line in body)


def _fit(lines: list[str], separator: str) -> tuple[bool, bool, bool, float, bool]:
    """How well a separator does, by whether it splits the lines and the share of numbers left."""
    rows = [_split(line, separator) for line in lines]
    cells = [cell for row in rows for cell in row if cell]
    split = sum(len(row) > 1 for row in rows) > len(rows) / 2
    share = _numbers(cells) / max(len(cells), 1)
    # Columns of words lower that share, but a header over rows of its own width leaves no doubt.
    widths = {len(_cells(line, separator)) for line in lines}
    headed = split and share > 0 and separator != " " and not _numbers(rows[0]) and len(widths) == 1
    # A space may also stand inside a number, as in 1 000, so it yields to a separator that works.
    return headed, split and share > 0, separator != " " and share > 0.5, share, split


def _without_margin(table: Table) -> Table:
    """Drop the empty columns to the left of a table that was not typed from the sheet's corner."""
    rows = [*table.rows, table.header] if table.header else table.rows
    margin = next((i for i in range(table.width) if any(any(r[i : i + 1]) for r in rows)), 0)
    if not margin:
        return table
    return Table(table.path, table.header[margin:], [r[margin:] for r in table.rows], table.lines)
