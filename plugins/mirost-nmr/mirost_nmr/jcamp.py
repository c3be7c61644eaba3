"""JCAMP-DX. nmrglue unpacks the intensities; the axis comes from the labels."""

from __future__ import annotations

import re
import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np

import mirost
from mirost import MirostError


def is_jcamp(path: Path) -> bool:
    """By the extension, or by the label that every such file starts with."""
    if path.suffix.lower() in (".jdx", ".dx", ".jcamp", ".jcm"):
        return True
    return re.match(r"\s*##TITLE\s*=", mirost.read_text(path)) is not None


def read_jcamp(path: Path) -> tuple[np.ndarray, np.ndarray]:
    """The chemical shifts and the real intensities of the file's first spectrum."""
    text = mirost.read_text(path)
    try:
        found, data = _unpack(text)
        labels = {key: values[0] for key, values in found.items() if not key.startswith("_")}
        intensity = data[0] if isinstance(data, list) else data
        if intensity is None or "FID" in labels.get("DATATYPE", "").upper():
            raise MirostError(
                f"{path} holds no processed NMR spectrum; transform and phase it, then export it "
                "as JCAMP-DX with XYDATA or NTUPLES."
            )
        return _axis(labels, len(intensity), path), np.asarray(intensity, float)
    except KeyError as error:
        raise MirostError(f"{path} lacks the label ##{error.args[0]}; export it again.") from None
    except (ValueError, IndexError, TypeError, AttributeError, ZeroDivisionError):
        raise MirostError(f"{path} is damaged JCAMP-DX; export it again.") from None


def _unpack(text: str) -> tuple[dict[str, Any], Any]:
    import nmrglue

    # nmrglue reads only files, only UTF-8, and warns of every label that is empty.
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        copy = Path(folder, "spectrum.jdx")
        copy.write_text(text, "utf-8")
        return nmrglue.jcampdx.read(str(copy))


def _axis(labels: dict[str, str], points: int, path: Path) -> np.ndarray:
    if labels.get("DATACLASS") == "NTUPLES":
        column = _fields(labels["SYMBOL"]).index("X")
        keys = ("FIRST", "LAST", "UNITS", "VARDIM")
        first, last, unit, promised = (_fields(labels[key])[column] for key in keys)
    else:
        first, last, unit, promised = (labels[k] for k in ("FIRSTX", "LASTX", "XUNITS", "NPOINTS"))
    if float(promised) != points:
        raise MirostError(f"{path} has {points} of its {promised} points; export it again.")
    axis = np.linspace(float(first), float(last), points)
    if unit.upper() == "PPM":
        return axis
    if unit.upper() != "HZ":
        raise MirostError(f"The axis of {path} is in {unit[:40]}; give an NMR spectrum in ppm.")
    axis *= 1 / float(labels[".OBSERVEFREQUENCY"])
    # Hertz may count from the spectrum's edge. Then a label pins one point to a chemical shift.
    if "$OFFSET" in labels:
        return axis - axis.max() + float(labels["$OFFSET"])
    reference = _fields(labels.get(".SHIFTREFERENCE", ""))
    if len(reference) >= 4 and 1 <= (point := round(float(reference[-2] or 0))) <= points:
        return axis - axis[point - 1] + float(reference[-1])
    return axis


def _fields(value: str) -> list[str]:
    return [field.strip() for field in value.strip("() ").split(",")]
