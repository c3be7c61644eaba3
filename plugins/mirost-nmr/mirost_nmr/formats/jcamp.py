"""JCAMP-DX, as XYDATA, XYPOINTS or NTUPLES, alone or linked with other blocks."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from mirost import MirostError, MirostWarning
from mirost_nmr.formats.contents import Contents
from mirost_nmr.formats.packing import unpack
from mirost_nmr.formats.records import Record, measured, number, records

SUFFIXES = (".jdx", ".dx", ".jcamp", ".jcm")

Labels = dict[str, str]


def is_jcamp(path: Path, text: str) -> bool:
    """By the extension, or by the label that every such file starts with."""
    return path.suffix.lower() in SUFFIXES or re.match(r"\s*##TITLE\s*=", text) is not None


def read_jcamp(path: Path, text: str) -> Contents:
    """The real part of the file's first spectrum."""
    if not (found := list(_spectra(text))):
        if re.search(r"##DATA ?TYPE\s*=\s*NMR ?FID", text, re.IGNORECASE):
            raise MirostError(
                f"{path} holds an FID, and no processed NMR spectrum; transform and phase it, then "
                "export the spectrum as JCAMP-DX."
            )
        raise MirostError(
            f"{path} holds no processed NMR spectrum in one dimension; transform and phase it, "
            "then export it as JCAMP-DX with XYDATA or NTUPLES."
        )
    if len(found) > 1:
        message = (
            f"{path} holds {len(found)} spectra, and only the first is read; export each alone."
        )
        warnings.warn(message, MirostWarning, stacklevel=2)
    labels, table = found[0]
    try:
        axis, unit, intensity = _points(labels, table, path)
        ppm = _as_ppm(axis, unit.upper(), labels, path)
    except KeyError as error:
        raise MirostError(f"{path} lacks the label ##{error.args[0]}; export it again.") from None
    except (ValueError, IndexError, ZeroDivisionError, OverflowError):
        raise MirostError(f"{path} is damaged JCAMP-DX; export it again.") from None
    return Contents(ppm, intensity[:, None], [path.stem], [path], measured(labels))


def _spectra(text: str) -> Iterator[tuple[Labels, Record]]:
    """The labels and the first table of each block that is a spectrum. Blocks may be nested."""
    blocks: list[tuple[Labels, list[Record]]] = [({}, [])]
    opened = []
    for record in records(text):
        if record.label == "TITLE":
            blocks.append(({}, []))
        labels, tables = blocks[-1]
        if record.label == "END" and len(blocks) > 1:
            blocks.pop()
        elif record.label in ("XYDATA", "XYPOINTS", "DATATABLE"):
            if not tables and not re.search(r"I\.\.I|PEAKS", record.value.partition("\n")[0]):
                tables.append(record)
                opened.append((labels, record))
        elif record.value.strip():
            labels.setdefault(record.label, record.value.strip())
    for labels, table in opened:
        if re.sub(r"\W", "", labels.get("DATATYPE", "")).upper() in ("NMRSPECTRUM", ""):
            yield labels, table


def _points(labels: Labels, table: Record, path: Path) -> tuple[np.ndarray, str, np.ndarray]:
    form, *lines = table.value.split("\n")
    if table.label == "DATATABLE":
        symbols = _fields(labels["SYMBOL"])
        x, y = symbols.index("X"), symbols.index("R" if "R" in symbols else "Y")
        keys = ("FIRST", "LAST", "UNITS", "VARDIM")
        first, last, unit, count = (_fields(labels[key])[x] for key in keys)
        factors = _fields(labels.get("FACTOR", ",".join("1" * len(symbols))))
        x_factor, y_factor = factors[x], factors[y]
    else:
        first, last, unit, count = (labels[k] for k in ("FIRSTX", "LASTX", "XUNITS", "NPOINTS"))
        x_factor, y_factor = labels.get("XFACTOR", "1"), labels.get("YFACTOR", "1")
    promised = round(number(count))
    if "++" in form:
        intensity = unpack(lines, table.line + 1, promised, path)
        axis = np.linspace(number(first), number(last), len(intensity))
    else:
        pairs = np.array(re.findall(r"[^\s,;]+", " ".join(lines)), float).reshape(-1, 2)
        axis, intensity = pairs[:, 0] * number(x_factor), pairs[:, 1]
    if len(intensity) != promised and not _steps_agree(labels, axis, promised):
        raise MirostError(f"{path} has {len(intensity)} of its {promised} points; export it again.")
    return axis, unit, intensity * number(y_factor)


def _steps_agree(labels: Labels, axis: np.ndarray, promised: int) -> bool:
    """Varian's count is one too many. The step and the ends then show that nothing is missing."""
    if abs(len(axis) - promised) > 1 or "DELTAX" not in labels:
        return False
    return bool(abs(np.ptp(axis) / abs(number(labels["DELTAX"])) + 1 - len(axis)) < 0.5)


def _as_ppm(axis: np.ndarray, unit: str, labels: Labels, path: Path) -> np.ndarray:
    if unit == "PPM":
        return axis
    if unit != "HZ":
        raise MirostError(f"The axis of {path} is in {unit[:40]}; give an NMR spectrum in ppm.")
    axis = axis * (1 / number(labels[".OBSERVEFREQUENCY"]))
    # Hertz may count from the spectrum's edge. Then a label pins one point to a chemical shift.
    if "$OFFSET" in labels:
        return axis - axis.max() + number(labels["$OFFSET"])
    reference = _fields(labels.get(".SHIFTREFERENCE", ""))
    if len(reference) >= 4 and 1 <= (point := round(float(reference[-2] or 0))) <= len(axis):
        return axis - axis[point - 1] + float(reference[-1])
    return axis


def _fields(value: str) -> list[str]:
    return [field.strip() for field in value.strip("() ").split(",")]
