"""Spectral libraries as text: tables either way round, and ENVI's plot files."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

import mirost
from mirost import MirostError
from mirost_hyperspectral.formats.contents import Bands, Library
from mirost_hyperspectral.formats.metadata import Metadata, rows_above, stated_classes, stated_names
from mirost_hyperspectral.formats.rows import is_number, read_rows

_PLOT_COLUMN = re.compile(r"^[ \t]*Column \d+:(.*?)(?:~~\d+)?[ \t]*$", re.MULTILINE)
_AXIS = re.compile(
    r"^\W*((\w+[ _])?wave[ _]?(length|number)|(lambda|λ|wv?l|nm|[uµμ]m)(?![a-z]))", re.IGNORECASE
)
_TITLE = re.compile(r"(?!nan$|n/?a$)[^\W\d_]", re.IGNORECASE)  # and no damaged number
_MANY_BANDS = 100
_NO_SPECTRUM = re.compile(
    r"(band|channel|index|id|no|fwhm|bbl)[ _]?(number|no|nr|nm|\(.*\))?\.?", re.IGNORECASE
)


def read_text_library(path: Path, text: str) -> Library:
    """Wavelengths down the first column and a spectrum in each other, or the same in rows."""
    if columns := list(_PLOT_COLUMN.finditer(text)):
        rows = read_rows(path, text, columns[-1].end(), len(columns))
        return _in_columns(path, [column[1].strip() for column in columns], list(rows.T))
    table = mirost.read_table(path)
    if len(table.rows) < 2 or table.width < 2:
        raise MirostError(
            f"{path} holds no spectra; it needs a column of wavelengths, and one for each material."
        )
    if _lies_in_rows(table.rows):
        return _in_rows(path, table.rows, table.column)
    start = next(n for n, row in enumerate(table.rows) if not _TITLE.match(row[0]))
    metadata = rows_above(text, table.lines[start], table.width - 1)
    if not any(map(_AXIS.search, table.header)):
        _refuse_titles_at_the_end(path, metadata)
    if start:
        # What passed for the header is one more row of metadata, unless it names the wavelengths.
        above = ([title, *values] for title, values in metadata.items() if _AXIS.search(title))
        header = next(above, ["", *(stated_names(metadata) or [""] * (table.width - 1))])
        table = replace(table, header=header, rows=table.rows[start:], lines=table.lines[start:])
    # An empty cell is a band that one spectrum lacks.
    padded = (row + [""] * (table.width - len(row)) for row in table.rows)
    table = replace(table, rows=[[row[0], *(cell or "nan" for cell in row[1:])] for row in padded])
    if table.header and len(table.header) != table.width:
        raise MirostError(
            f"{path} has {len(table.header)} names above {table.width} columns; give each column "
            "one name, in quotes if it has spaces or commas."
        )
    # Columns of remarks are passed over.
    kept = [
        n for n in range(table.width) if any(re.match(r"[-+]?[.,]?\d", r[n]) for r in table.rows)
    ]
    labels = [table.header[n] for n in kept] if table.header else []
    library = _in_columns(path, labels, [table.column(n) for n in kept])
    if len(library.names) < table.width - 1:  # the metadata would not line up with the spectra
        return library
    return replace(library, classes=stated_classes(metadata), metadata=metadata)


def _refuse_titles_at_the_end(path: Path, metadata: Metadata) -> None:
    """The wavelengths stand under the titles. Were those last, a spectrum would pass for them."""

    def has_titles(rows: Metadata) -> bool:
        return bool(stated_names(rows)) or any(map(_AXIS.search, rows))

    from_the_end = {values[-1]: values for values in metadata.values()}
    if has_titles(from_the_end) and not has_titles(metadata):
        raise MirostError(
            f"{path} has its titles and wavelengths in the last column; move that to the front."
        )


def _lies_in_rows(rows: list[list[str]]) -> bool:
    """Whether rows start with names, or the first has titles and then hundreds of wavelengths."""
    if not any(is_number(row[0]) for row in rows[1:]):
        return True
    corner, headings = rows[0][0], [cell for cell in rows[0] if is_number(cell)]
    if not _TITLE.match(corner) or _AXIS.search(corner) or len(headings) < _MANY_BANDS:
        return False
    wavelengths = np.array([cell.replace(",", ".") for cell in headings], float)
    return bool((np.diff(wavelengths) > 0).mean() > 0.9 and wavelengths[0] not in (0, 1))


def _in_columns(path: Path, labels: Sequence[str], columns: list[np.ndarray]) -> Library:
    if not labels:
        count = len(columns) - 1
        labels = ["", *(f"{path.stem} {n + 1}" if count > 1 else path.stem for n in range(count))]
    axis = next((n for n, label in enumerate(labels) if _AXIS.search(label)), 0)
    # An unnamed column before the wavelengths counts the rows.
    kept = [n for n, label in enumerate(labels) if n > axis or (n < axis and label)]
    kept = [n for n in kept if not _NO_SPECTRUM.fullmatch(labels[n])]
    if not kept:
        raise MirostError(f"{path} has no column of reflectances beside its wavelengths; add one.")
    names = [labels[n] or f"{path.stem} {n}" for n in kept]
    if len(kept) == 1 and re.match(r"refl|value|y$", names[0], re.IGNORECASE):
        names = [path.stem]
    values = np.column_stack([columns[n] for n in kept])
    return Library(values, names, _bands(path, columns[axis], labels[axis]), [path])


def _in_rows(path: Path, rows: list[list[str]], column: Callable[[int], np.ndarray]) -> Library:
    """Under a row of wavelengths, with any columns of metadata before or after them."""
    titles = rows[0]
    numbered = [n for n, cell in enumerate(titles) if is_number(cell)] or [1]
    first, end = numbered[0], numbered[-1] + 1

    def is_a_damaged_band(n: int) -> bool:
        has_a_title = _TITLE.match("".join(titles[n : n + 1]))
        return not has_a_title and all(is_number("".join(row[n : n + 1])) for row in rows[1:])

    # Those are kept, to be refused.
    while first > 1 and is_a_damaged_band(first - 1):
        first -= 1
    while is_a_damaged_band(end):
        end += 1
    numbers = np.array([column(n) for n in range(first, end)])
    kept = [n for n in range(1, len(rows)) if rows[n][0].lower() not in ("total", "sum")]
    beside = [*range(first), *range(end, len(titles))]
    metadata = {titles[n]: ["".join(rows[row][n : n + 1]) for row in kept] for n in beside}
    units = [values[0] for title, values in metadata.items() if _AXIS.search(title) and values]
    bands = _bands(path, numbers[:, 0], " ".join([*units, *titles[: min(first, 3)]]))
    names = stated_names(metadata) or [rows[n][0] for n in kept]
    classes = stated_classes(metadata)
    return Library(numbers[:, kept], names, bands, [path], classes, metadata=metadata)


def _bands(path: Path, centres: np.ndarray, label: str) -> Bands:
    # Unless a label says so, wavelengths are told from a smooth spectrum by their even steps.
    steps = np.diff(centres) * np.sign(centres[-1] - centres[0])
    low, high = np.percentile(steps, [10, 75]) if len(steps) else (0, 0)
    even = low > 0 and (high < 4 * low or centres.min() > 100)
    if not np.isfinite(centres).all() or not (even or _AXIS.search(label)):
        raise MirostError(
            f"{path} does not start with wavelengths; put them in its first column under the name "
            "'wavelength', or count the bands there from 1."
        )
    return Bands.at(centres, label)
