"""Spectra as text, from spectrometers and spreadsheets."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

import mirost
from mirost import MirostError

_PPM = re.compile(r"ppm|shift|δ|delta", re.IGNORECASE)
_HERTZ = re.compile(r"(?<![a-z])(hz|hertz)\b", re.IGNORECASE)
_FOREIGN = re.compile(
    r"(?<![a-z])(nm|[uµμ]m|cm\W{0,2}[1¹]|1/cm|m/z|wave(length|number)s?|time|seconds)(?![a-z])",
    re.IGNORECASE,
)
_IMAGINARY = re.compile(r"imag", re.IGNORECASE)
_WIDEST = 1000  # ppm; an unlabelled axis that is wider counts hertz or points


def read_columns(path: Path, frequency: float | None) -> tuple[np.ndarray, np.ndarray]:
    """The chemical shifts and the intensities. `frequency`, in MHz, converts an axis in Hz."""
    table = mirost.read_table(path)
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
    if len(signals) != 1 or not rulers:
        raise MirostError(
            f"{path} has {table.width} columns and no clear pair among them; keep only ppm and "
            "one intensity."
        )
    # Beside ppm there may be a count of the points, and hertz. Both span more.
    ruler = min(rulers, key=lambda n: (not _PPM.search(labels[n]), np.ptp(columns[n])))
    return _as_ppm(columns[ruler], labels[ruler], frequency, path), columns[signals[0]]


def _has_number(row: list[str], index: int) -> bool:
    return index < len(row) and re.match(r"[-+]?[.,]?\d", row[index]) is not None


def _runs_one_way(column: np.ndarray) -> bool:
    steps = np.diff(column)
    return bool(steps.any() and ((steps >= 0).all() or (steps <= 0).all()))


def _as_ppm(axis: np.ndarray, label: str, frequency: float | None, path: Path) -> np.ndarray:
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
