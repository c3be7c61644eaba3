"""Spectra as tables of text, from any instrument or spreadsheet."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from mirost.core.data import Spectra
from mirost.core.options import checked_options
from mirost.core.series import series
from mirost.core.sticks import Sticks, axis_for, drawn, look_like_sticks
from mirost.errors import MirostError
from mirost.files.table import Table as Cells
from mirost.files.table import read_table
from mirost.mixtures.tables import EXTENSIONS, holds_spectra, tables_in

_FEWEST_POINTS = 8
_DARKEST = 1e-4  # of the light: an absorbance of 4
_UNIT = re.compile(r"[(\[]\s*(.+?)\s*[)\]]$")
_WORD = re.compile(
    r"(?!nan$|inf$|n/?a$|.* [\d.,]+$)[^\W\d_]", re.IGNORECASE
)  # and no damaged number
_MASS = re.compile(r"(?<![a-z])(m/?[zq]|mass)(?![a-z])", re.IGNORECASE)
_TRANSMITTANCE = re.compile(r"transmi(tt|ss)|%\s*T\b|^T\s*[(\[]?%", re.IGNORECASE)
_COUNT = re.compile(r"|index|point|pixel|row|peak|no\.?|nr\.?|#", re.IGNORECASE)
_NO_SIGNAL = re.compile(r"(esd|err(or)?|sigma|sd|std|uncertainty)\b|rel(ative|\.)", re.IGNORECASE)


@checked_options
class Table:
    """A table with the axis in its first column and a spectrum in each other, or a folder of them.

    The axis may rise or fall, in any unit. Titles and metadata around the numbers are passed over.

    Options:
        sticks: Whether the rows are single peaks, as in a centroided mass spectrum. By default
            they are if they lie unevenly, or about a whole unit of m/z apart.
        transmittance: Whether the values are transmittances, which are turned into absorbances.
            By default they are if their header says so.
    """

    extensions = EXTENSIONS
    recognises = staticmethod(holds_spectra)

    def __init__(self, *, sticks: bool | None = None, transmittance: bool | None = None) -> None:
        self.sticks, self.transmittance = sticks, transmittance

    def __call__(self, path: Path) -> list[Spectra]:
        if path.is_dir():
            return [series((file, self._read(file)) for file in tables_in(path))]
        return [self._read(path)]

    def _read(self, path: Path) -> Spectra:
        (title, *titles), (places, *columns) = _columns(path)
        axis, point, repeats = np.unique(places, return_inverse=True, return_counts=True)
        sums = np.column_stack([np.bincount(point, column) for column in columns])
        attributes: dict[str, Any] = {"axis": title, "files": [path]}
        sticks = self.sticks
        if sticks is None:
            sticks = look_like_sticks(axis, sums.sum(axis=1), masses=bool(_MASS.search(title)))
        if sticks:
            attributes["sticks"] = [Sticks(axis, heights) for heights in sums.T]
            axis = axis_for(attributes["sticks"])
            values = drawn(attributes["sticks"], axis)
        elif len(axis) < _FEWEST_POINTS:
            raise MirostError(
                f"{path} has only {len(axis)} points; if they are peaks, set reader.sticks=true."
            )
        else:
            attributes["falling"] = bool(np.mean(np.diff(places) <= 0) > 0.9)
            # An export with few decimals repeats positions.
            values = self._upright(path, axis, sums / repeats[:, None], " ".join(titles))
        unit = stated[1] if (stated := _UNIT.search(title)) else ""
        return Spectra(values, axis, unit, labels=_labels(path, titles), attributes=attributes)

    def _upright(self, path: Path, axis: np.ndarray, values: np.ndarray, title: str) -> np.ndarray:
        """With peaks that point up, and add up in a mixture."""
        if self.transmittance or (self.transmittance is None and _TRANSMITTANCE.search(title)):
            full = 100 if values.max() > 2 else 1
            return -np.log10((values / full).clip(_DARKEST))
        if self.transmittance is None and _point_down(axis, values.sum(axis=1)):
            raise MirostError(
                f"The peaks in {path} point down; set reader.transmittance=true if it holds "
                "transmittances, or false to take it as it is."
            )
        return values


def _columns(path: Path) -> tuple[list[str], list[np.ndarray]]:
    """The titles and the numbers: of the axis first, and then of each spectrum."""
    table = _without_metadata(read_table(path))
    kept = [n for n in range(table.width) if any(_has_number(row, n) for row in table.rows)]
    if len(kept) < 2:
        raise MirostError(f"{path} needs two columns of numbers: the axis, and the intensities.")
    # A header that was split at its spaces does not line up, and serves as the axis's title.
    aligned = len(table.header) == table.width
    titles = {n: table.header[n] if aligned else "" for n in kept}
    numbers = {n: table.column(n) for n in kept}
    if not all(np.isfinite(column).all() for column in numbers.values()):
        raise MirostError(f"{path} has values that are NaN or infinite; remove those rows.")
    first, second = kept[:2]
    counts = _COUNT.fullmatch(titles[first]) and (np.diff(numbers[first]) == 1).all()
    if (
        len(kept) > 2
        and counts
        and (_runs_one_way(numbers[second]) or _MASS.search(titles[second]))
    ):
        kept = kept[1:]
    elif not _runs_one_way(numbers[first]) and _runs_evenly(numbers[second]):
        kept[:2] = second, first
    if path.suffix.lower() == ".xye":
        kept = kept[:2]
    kept[2:] = [n for n in kept[2:] if not _NO_SIGNAL.match(titles[n])]
    if len(kept) > 2 and (axes := [n for n in kept[1:] if _runs_evenly(numbers[n])]):
        raise MirostError(
            f"{path} has a second axis in column {axes[0] + 1}; keep one axis in each table."
        )
    if not aligned:
        titles[kept[0]] = " ".join(table.header[: (len(table.header) + 1) // 2])
        titles[kept[1]] = " ".join(table.header) if len(kept) == 2 else ""
    return [titles[n] for n in kept], [numbers[n] for n in kept]


def _without_metadata(table: Cells) -> Cells:
    """Less the rows above and below the data that start with a word, such as "Laser, 785"."""
    data = [n for n, row in enumerate(table.rows) if not _WORD.match(row[0])]
    if not data:
        return table
    start, end = data[0], data[-1] + 1
    header = table.header
    # The spectra of a series may be headed by numbers.
    if start and len(table.rows[start - 1]) == len(table.rows[start]) > 2:
        header = table.rows[start - 1]
    return replace(table, header=header, rows=table.rows[start:end], lines=table.lines[start:end])


def _labels(path: Path, titles: list[str]) -> list[str]:
    if len(titles) == 1:
        return [path.stem]
    if all(titles) and len(set(titles)) == len(titles):
        return titles
    return [f"{path.stem} {n + 1}" for n in range(len(titles))]


def _has_number(row: list[str], index: int) -> bool:
    return index < len(row) and re.match(r"[-+]?[.,]?\d", row[index]) is not None


def _runs_one_way(column: np.ndarray) -> bool:
    steps = np.diff(column)
    return bool(steps.any() and ((steps >= 0).all() or (steps <= 0).all()))


def _runs_evenly(column: np.ndarray) -> bool:
    steps = np.abs(np.diff(column))
    return len(column) > 20 and _runs_one_way(column) and bool(steps.max() < 3 * np.median(steps))


def _point_down(axis: np.ndarray, values: np.ndarray) -> bool:
    """Whether the spectrum keeps near its top, and strays far more below its trend than above."""
    trend = np.polynomial.Legendre.fit(axis, values, 4)(axis)
    low, high = np.quantile(values - trend, [0.01, 0.99])
    is_near_the_top = np.median(values) > values.min() + 0.6 * np.ptp(values)
    return bool(values.min() >= 0 and is_near_the_top and -low > 2 * high > 1e-9 * values.max())
