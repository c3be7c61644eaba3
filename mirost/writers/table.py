"""Notes as a table."""

from __future__ import annotations

import csv
import math
from pathlib import Path
from typing import Any

from mirost.notes import Note, Notes


class Tsv:
    """The columns onset, offset, midi and velocity under a header line, separated by tabs.

    Then come the part and any further columns, if there are any. Bends are left out.
    """

    takes = Notes
    extensions = (".tsv",)
    separator = "\t"

    def __call__(self, notes: Notes, path: Path) -> None:
        columns = notes.columns
        first = [*Note._fields, *(["part"] if "part" in columns else [])]
        further = [name for name in columns if name not in (*first, "bend")]
        times = [map("{:.4f}".format, columns[name].tolist()) for name in first[:2]]
        numbers = [columns[name].tolist() for name in first[2:4]]
        others = [map(cell, columns[name].tolist()) for name in first[4:] + further]
        with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
            table = csv.writer(file, delimiter=self.separator, lineterminator="\n")
            table.writerow(map(cell, first + further))
            table.writerows(zip(*times, *numbers, *others, strict=True))


class Csv(Tsv):
    """The columns onset, offset, midi and velocity under a header line, separated by commas.

    Then come the part and any further columns, if there are any. Bends are left out.
    """

    extensions = (".csv",)
    separator = ","


def cell(value: Any) -> str:
    """A number or a name, as a table holds it."""
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.10g}"
    if isinstance(value, int):
        return str(value)
    text = "".join(c if c.isprintable() else " " for c in str("" if value is None else value))
    # An apostrophe keeps a spreadsheet from taking a name for a formula.
    return f"'{text}" if text.lstrip("' ").startswith(tuple("=+-@")) else text
