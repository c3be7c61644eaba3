"""The text files of the public libraries: ECOSTRESS (once ASTER), and the USGS's splib07."""

from __future__ import annotations

import functools
import os
import re
from pathlib import Path

import numpy as np

import mirost
from mirost import MirostError
from mirost_hyperspectral.formats.contents import Bands, Library
from mirost_hyperspectral.formats.rows import read_rows

_FIELD = re.compile(r'(?m)^[ \t"]*([A-Za-z][\w .]*):[ \t]*(.*?)[ \t",;]*$')
_FIRST_ROW = re.compile(r'(?m)^[ \t"]*[\d.,]+(e[-+]?\d+)?[ \t,;"]+[-\u2212]?[\d.][-+\d.,eE \t;"]*$')
_TITLE = re.compile(r'\W*(?:splib0|s0)\d\w* +Record=\d+: *(.*?)[ \t",;]*\n')
_AXES = re.compile(r"wavelength|wavenumber|bandpass|fwhm|resolution|_srf|errorbars", re.IGNORECASE)


def is_ecostress(text: str) -> bool:
    """By the fields that describe its two columns."""
    return all(re.search(rf"(?im)^\W*{axis} Units:", text[:10_000]) for axis in "XY")


def read_ecostress(path: Path, text: str) -> Library:
    """Fields, then rows of wavelength and reflectance."""
    row = _FIRST_ROW.search(text, text.lower().index("y units:"))
    start = row.start() if row else len(text)
    fields = {name.lower(): " ".join(one.split()) for name, one in _FIELD.findall(text, 0, start)}
    rows, unit = read_rows(path, text, start, 2), fields.get("y units", "")
    if not re.search(r"(?i)refl", unit):
        raise MirostError(f"{path} holds '{unit[:40]}', not reflectance; leave it out.")
    promised = fields.get("number of x values", "")
    if promised.isdigit() and len(rows) < int(promised) - 1:
        raise MirostError(f"{path} has {len(rows)} of its {promised} rows; copy it again.")
    percent = re.search(r"(?i)percent|%", unit) or np.median(rows[:, 1]) > 1.5
    return Library(
        rows[:, 1:] / (100 if percent else 1),
        [fields.get("name") or path.stem],
        Bands.at(rows[:, 0], fields.get("x units", "")),
        [path],
        classes=[fields.get("type", "").lower()],
        calibrated=True,
    )


def is_usgs(text: str) -> bool:
    """By its first line."""
    return _TITLE.match(text) is not None


def describes_usgs_bands(path: Path) -> bool:
    """Whether a file is one of those beside the USGS's spectra, which hold none."""
    return bool(
        re.match(r"(?i)(errorbars_for_)?(splib0|s0)\d", path.name) and _AXES.search(path.name)
    )


def read_usgs(path: Path, text: str) -> Library:
    """One value a line. The wavelengths are in a file for each spectrometer, a folder above."""
    title, values = _record(path, text)
    if _AXES.match(title):
        raise MirostError(f"{path} holds no spectrum; give the files in the Chapter folders.")
    # The title ends in the spectrometer with a mark of purity, and the kind of measurement.
    name, instrument = title, ""
    if parts := re.fullmatch(r"(.*?) *((?:BECK|ASD|NIC4|AVIRIS)\w*) +(AREF|RREF|RTGC|TRAN)", title):
        name, instrument = parts[1], parts[2]
    folder = Path(os.path.abspath(path)).parent
    source, centres = _wavelengths(path, folder, instrument, len(values))
    chapter = re.fullmatch(r"Chapter[A-Z]_(\w+)", folder.name)
    return Library(
        values[:, None],
        [" ".join(name.split())],
        Bands.at(centres),
        [source, path],
        classes=[chapter[1] if chapter else ""],
        calibrated=True,
    )


def _record(path: Path, text: str) -> tuple[str, np.ndarray]:
    if (title := _TITLE.match(text)) is None:
        raise MirostError(f"{path} does not start like a file of the USGS; copy it again.")
    return title[1], read_rows(path, text, title.end(), 1)[:, 0]


def _wavelengths(path: Path, folder: Path, instrument: str, count: int) -> tuple[Path, np.ndarray]:
    for place in (folder, folder.parent):
        axes = {file: _axis(file, file.stat().st_mtime_ns) for file in _listed(place)}
        fitting = [file for file, centres in axes.items() if len(centres) == count]
        if len({axes[file].tobytes() for file in fitting}) > 1:
            fitting = [file for file in fitting if instrument[:3] in file.name.upper()]
        if len({axes[file].tobytes() for file in fitting}) == 1:
            return fitting[0], axes[fitting[0]]
    raise MirostError(
        f"{path} has {count} values and no wavelengths; put the one Wavelengths file of the USGS "
        "with as many rows beside it, or in the folder above."
    )


def _listed(folder: Path) -> list[Path]:
    return _listing(folder, folder.stat().st_mtime_ns)


# Thousands of spectra share a few folders and axes. The time of change keeps these fresh.
@functools.lru_cache(32)
def _listing(folder: Path, changed: int) -> list[Path]:
    files = sorted(folder.glob("*[Ww]avelength*.txt"))
    return [file for file in files if describes_usgs_bands(file) and "SRF" not in file.name]


@functools.lru_cache(32)
def _axis(path: Path, changed: int) -> np.ndarray:
    return _record(path, mirost.read_text(path))[1]
