"""Spectra as text, from spectrometers and spreadsheets."""

from __future__ import annotations

import itertools
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

import mirost
from mirost import MirostError
from mirost_nmr.formats.contents import Contents

_PPM = re.compile(r"ppm|shift|δ|delta", re.IGNORECASE)
_HERTZ = re.compile(r"(?<![a-z])(hz|hertz)\b", re.IGNORECASE)
_FOREIGN = re.compile(
    r"(?<![a-z])(nm|[uµμ]m|cm\W{0,2}[1¹]|1/cm|m/z|wave(length|number)s?|time|seconds)(?![a-z])",
    re.IGNORECASE,
)
_IMAGINARY = re.compile(r"imag|^im$", re.IGNORECASE)
_MOST_SPECTRA = 500  # a table with more columns than this and than rows lies on its side
_WIDEST = 1000  # ppm; an unlabelled axis that is wider counts hertz or points


def read_columns(path: Path, frequency: float | None) -> Contents:
    """One spectrum, or several named ones. `frequency`, in MHz, converts an axis in Hz."""
    table = mirost.read_table(path)
    rows = table.rows
    if len(rows) > 1 and table.width > max(len(rows), _MOST_SPECTRA):  # a spectrum in each row
        rows = [list(column) for column in itertools.zip_longest(*rows, fillvalue="")]
        table = replace(table, header=[], rows=rows, lines=table.lines[:1] * len(rows))
    # The spectra of a series may be headed by numbers, which look like a row of data.
    corner = rows[0][0] if len(rows) > 1 and not table.header else "0"
    if not corner or any(unit.search(corner) for unit in (_PPM, _HERTZ, _FOREIGN)):
        table = replace(table, header=rows[0], rows=rows[1:], lines=table.lines[1:])
    # Columns of remarks are passed over.
    kept = [n for n in range(table.width) if any(_has_number(row, n) for row in table.rows)]
    if len(kept) < 2:
        raise MirostError(f"{path} needs two columns of numbers: ppm and intensity.")
    columns = [table.column(index) for index in kept]
    # A header that was split at its spaces does not line up, and is read as a whole.
    aligned = len(table.header) == table.width
    labels = [table.header[n] if aligned else " ".join(table.header) for n in kept]
    rulers = [n for n, column in enumerate(columns) if _runs_one_way(column)]
    signals = [n for n in range(len(kept)) if n not in rulers]
    if len(kept) == 2 and len(signals) != 1:
        rulers, signals = [0], [1]
    if len(signals) > 1:
        signals = [n for n in signals if not _IMAGINARY.search(labels[n])]
    # Two columns without names may as well be the real and the imaginary part.
    if not signals or not rulers or (len(signals) == 2 == len(kept) - 1 and not aligned):
        raise MirostError(
            f"{path} has {table.width} columns and no clear pair among them; keep only ppm and "
            "one intensity, or name each column in a header."
        )
    if len(signals) > 1 and rulers == [n - 1 for n in signals]:  # each has an axis of its own
        axes = [as_ppm(columns[n], labels[n], frequency, path) for n in rulers]
    else:
        # Beside ppm there may be a count of the points, and hertz. Both span more.
        ruler = min(rulers, key=lambda n: (not _PPM.search(labels[n]), np.ptp(columns[n])))
        axes = [as_ppm(columns[ruler], labels[ruler], frequency, path)] * len(signals)
    intensities = [_on(axes[0], axis, columns[n]) for axis, n in zip(axes, signals, strict=True)]
    names = [labels[n] for n in signals]
    if len(set(names)) < len(names) or not all(names):
        names = [f"{path.stem} {n + 1}" for n in range(len(names))]
    names = names if len(names) > 1 else [path.stem]
    return Contents(axes[0], np.column_stack(intensities), names, [path])


def _on(axis: np.ndarray, own: np.ndarray, intensity: np.ndarray) -> np.ndarray:
    if np.array_equal(axis, own):
        return intensity
    order = np.argsort(own)
    return np.interp(axis, own[order], intensity[order], left=0, right=0)


def _has_number(row: list[str], index: int) -> bool:
    return index < len(row) and re.match(r"[-+]?[.,]?\d", row[index]) is not None


def _runs_one_way(column: np.ndarray) -> bool:
    steps = np.diff(column)
    return bool(steps.any() and ((steps >= 0).all() or (steps <= 0).all()))


def as_ppm(axis: np.ndarray, label: str, frequency: float | None, path: Path) -> np.ndarray:
    """An axis in the unit that its `label` names, as chemical shifts."""
    if "ppm" in label.lower():
        return axis
    if _FOREIGN.search(label):
        raise MirostError(f"The axis of {path} is '{label[:40]}'; give an NMR spectrum in ppm.")
    if _HERTZ.search(label):
        if frequency is None:
            raise MirostError(
                f"The axis of {path} is in Hz; export it in ppm, or give the spectrometer's MHz, "
                "as in --set reader.frequency=400."
            )
        return axis / frequency
    if np.ptp(axis) > _WIDEST:
        raise MirostError(
            f"The axis of {path} runs from {axis.min():g} to {axis.max():g}, which looks like "
            "another unit than ppm; export it in ppm, or name the unit in a header."
        )
    return axis
