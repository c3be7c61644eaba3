"""What tables say of their spectra: in rows above them, or in columns beside them."""

from __future__ import annotations

import csv
import re

from mirost import MirostError

Metadata = dict[str, list[str]]  # for each title, a value for each spectrum

# From the most telling title on.
_NAMES = (r"(sample|spectrum|file)?[ _]?name", r"spectr(um|a)|sample|(sample|spectrum)[ _]?id")
_CLASS = r"class(es)?|category|group|level[ _]?1"


def stated_names(metadata: Metadata) -> list[str] | None:
    """The spectra's names, if a title says that it has them."""
    return next((found for titles in _NAMES if (found := _under(metadata, titles))), None)


def stated_classes(metadata: Metadata) -> list[str] | None:
    """The spectra's classes, if a title says that it has them."""
    return _under(metadata, _CLASS)


def rows_above(text: str, line: int, count: int) -> Metadata:
    """The rows above a line that have a title, and then a value for each of `count` spectra."""
    lines = text.split("\n")
    separator = max("\t;|,", key=lambda one: one in lines[line - 1])
    try:
        rows = [
            [cell.strip() for cell in row]
            for row in csv.reader(lines[: line - 1], delimiter=separator)
        ]
    except csv.Error as error:
        raise MirostError(f"The table's metadata cannot be read ({error}); remove it.") from None
    return {row[0]: row[1 : count + 1] for row in rows if len(row) > count and row[0]}


def _under(metadata: Metadata, titles: str) -> list[str] | None:
    fitting = (values for title, values in metadata.items() if re.fullmatch(titles, title, re.I))
    return next(fitting, None)
