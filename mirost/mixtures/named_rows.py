"""Tables whose rows have names, such as those of make-ups and of responses."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import replace
from pathlib import Path

import numpy as np

from mirost.errors import MirostError
from mirost.files.table import read_table
from mirost.files.text import read_text

_PERCENTAGE = re.compile(r'[\t,;|] *"?(\d[\d.,]* ?%)"? *([\t,;|]|$)', re.MULTILINE)


class NamedRows:
    """A table's ``header``, which may be empty, and the same in small letters as ``titles``."""

    def __init__(self, path: Path) -> None:
        if percentage := _PERCENTAGE.search(read_text(path)):
            raise MirostError(f"{path} has '{percentage[1]}'; save plain numbers, without the %.")
        table = read_table(path)
        if not table.header and table.rows and _is_title(table.rows[0][0]):
            # Mixtures may be named by numbers, which look like a row of data.
            table = replace(table, header=table.rows[0], rows=table.rows[1:], lines=table.lines[1:])
        kept = [n for n, row in enumerate(table.rows) if row[0].lower() not in ("total", "sum")]
        if not kept or table.width < 2:
            raise MirostError(f"{path} needs a row for each component, with its name and a number.")
        rows, lines = [table.rows[n] for n in kept], [table.lines[n] for n in kept]
        self._table = replace(table, rows=rows, lines=lines)
        self.width, self.header = table.width, [as_name(cell) for cell in table.header]
        self.titles = [cell.lower() for cell in self.header]

    def names(self, column: int) -> list[str]:
        """A column as text."""
        return [as_name("".join(row[column : column + 1])) for row in self._table.rows]

    def numeric(self) -> list[int]:
        """The columns after the first that hold numbers, and are not empty or remarks."""
        columns = range(1, self.width)
        return [n for n in columns if any(re.match(r"[-+.,]?\d", cell) for cell in self.names(n))]

    def numbers(self, column: int) -> np.ndarray:
        """A column as numbers of 0 or more."""
        numbers = self._table.column(column)
        if not (usable := np.isfinite(numbers) & (numbers >= 0)).all():
            wrong = int(np.argmin(usable))
            raise MirostError(
                f"{self._table.path}, line {self._table.lines[wrong]}, has {numbers[wrong]:g}; "
                "give a number of 0 or more."
            )
        return numbers


def as_name(cell: str) -> str:
    """Without the apostrophe that guards a spreadsheet, and with accents joined to letters."""
    return unicodedata.normalize("NFC", re.sub(r"^'(?=[' ]*[-=+@])", "", cell))


def _is_title(cell: str) -> bool:
    return cell.lower() in ("component", "compound", "name")
