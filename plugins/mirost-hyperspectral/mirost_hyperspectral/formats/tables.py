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
from mirost_hyperspectral.formats.rows import is_number, read_rows

_PLOT_COLUMN = re.compile(r"^[ \t]*Column \d+:(.*?)(?:~~\d+)?[ \t]*$", re.MULTILINE)
_AXIS = re.compile(
    r"^\W*((\w+[ _])?wave[ _]?(length|number)|(lambda|λ|wv?l|nm|[uµμ]m)(?![a-z]))", re.IGNORECASE
)
_CLASS = re.compile(r"class(es)?|category|group|level[ _]?1", re.IGNORECASE)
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
    if not any(is_number(row[0]) for row in table.rows[1:]):
        return _in_rows(path, table.rows, table.column)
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
    return _in_columns(path, labels, [table.column(n) for n in kept])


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
    first = next((n for n, cell in enumerate(rows[0]) if is_number(cell)), 1)
    # Numbers under a label that is no number are a band with a damaged wavelength, to be refused.
    first = next(
        (
            n
            for n in range(1, first)
            if all(is_number("".join(row[n : n + 1])) for row in rows[1:])
            and not _NO_SPECTRUM.fullmatch(rows[0][n])
        ),
        first,
    )
    numbers = np.array([column(n) for n in range(first, max(map(len, rows)))])
    bands = _bands(path, numbers[:, 0], " ".join(rows[0][:first]))
    kept = [n for n in range(1, len(rows)) if rows[n][0].lower() not in ("total", "sum")]
    titled = next((n for n in range(first) if _CLASS.fullmatch(rows[0][n])), None)
    classes = None if titled is None else [rows[n][titled] for n in kept]
    return Library(numbers[:, kept], [rows[n][0] for n in kept], bands, [path], classes)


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
