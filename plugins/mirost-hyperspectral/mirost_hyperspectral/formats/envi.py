"""ENVI's scenes and spectral libraries: raw numbers, with a header beside them."""

from __future__ import annotations

import re
import warnings
from pathlib import Path

import numpy as np

from mirost import MirostError, MirostWarning
from mirost_hyperspectral.formats.contents import Cube, Library
from mirost_hyperspectral.formats.geotiff import open_geotiff
from mirost_hyperspectral.formats.header import Header, find_header

_TYPES = {1: "u1", 2: "i2", 3: "i4", 4: "f4", 5: "f8", 12: "u2", 13: "u4", 14: "i8", 15: "u8"}
# The order in which each interleave stores the bands, the lines and the samples.
_ORDERS = {"bsq": (0, 1, 2), "bil": (1, 0, 2), "bip": (1, 2, 0)}
# The USGS keeps such records among its spectra.
_NO_MATERIAL = re.compile(
    r"\s*(error ?bars|wavelengths|wavenumbers?|resolution|bandpass|fwhm)(?![a-z])", re.I
)
_RAW = ("", ".img", ".dat", ".raw", ".bsq", ".bil", ".bip", ".bin")


def open_envi(path: Path) -> Cube:
    """A scene, by its header or by its data file."""
    header, data = _pair(path)
    if _is_library(header):
        raise MirostError(f"{path} is a spectral library, not a scene; give it with --library.")
    if header.text("file type") == "tiff":
        return open_geotiff(data)
    raw = _Raw(header, data)
    bands, lines, samples = raw.shape
    return Cube(
        (lines, samples),
        raw.read,
        files=[header.path, data],
        georeference=header.georeference(),
        **header.calibration(bands),
    )


def read_sli(path: Path) -> Library:
    """A spectral library, by its header or by its data file. Each line is a spectrum."""
    header, data = _pair(path)
    if header.count("bands") != 1:
        raise MirostError(f"{path} is a scene, not a library; give a .sli or a table of spectra.")
    raw = _Raw(header, data)
    _, spectra, bands = raw.shape
    stored, known = raw.read(0, spectra)[0], header.calibration(bands)
    values = stored.astype(float) * known["gain"] + known["offset"]
    values[(stored == known["nodata"]) | np.logical_not(known["good"])] = np.nan
    names = header.names("spectra names") or [f"{data.stem} {n + 1}" for n in range(spectra)]
    if len(names) != spectra:
        raise MirostError(
            f"{header.path} has {len(names)} names for {spectra} spectra; remove any comma from "
            "within its 'spectra names'."
        )
    kept = [n for n, name in enumerate(names) if not _NO_MATERIAL.match(name)]
    if not kept:
        raise MirostError(f"{path} holds only wavelengths and error bars; give the spectra.")
    return Library(values[kept].T, [names[n] for n in kept], known["bands"], [header.path, data])


def _is_library(header: Header) -> bool:
    return "library" in header.text("file type")


def _pair(path: Path) -> tuple[Header, Path]:
    if path.suffix.lower() != ".hdr":
        if (found := find_header(path)) is None:
            raise MirostError(
                f"{path} has no header {path.stem}.hdr beside it; give an ENVI, GeoTIFF, EMIT "
                "or .mat file."
            )
        return Header.read(found), path
    header = Header.read(path)
    suffixes: tuple[str, ...] = (".sli", *_RAW) if _is_library(header) else _RAW
    if header.text("file type") == "tiff":
        suffixes = ("", ".tif", ".tiff")
    for name in (path.stem + spell(end) for end in suffixes for spell in (str.lower, str.upper)):
        if (data := path.with_name(name)).is_file():
            return header, data
    raise MirostError(
        f"{path} has no data file, such as {path.stem}{suffixes[1]}, beside it; put it there, or "
        "give the data file's own name."
    )


class _Raw:
    def __init__(self, header: Header, data: Path) -> None:
        self.data, self.start = data, header.count("header offset", 0, least=0)
        self.shape = tuple(header.count(name) for name in ("bands", "lines", "samples"))
        interleave = header.text("interleave") or ("bsq" if self.shape[0] == 1 else "none")
        code, order = header.count("data type"), header.count("byte order", 0, least=0)
        for name, value, known in (
            ("interleave", interleave, _ORDERS),
            ("data type", code, _TYPES),
            ("byte order", order, (0, 1)),
        ):
            if value not in known:
                raise MirostError(
                    f"{header.path} has the {name} {value}; it must be one of "
                    f"{', '.join(map(str, known))}."
                )
        self.order, self.type = _ORDERS[interleave], np.dtype("<>"[order] + _TYPES[code])
        line = self.shape[0] * self.shape[2] * self.type.itemsize
        needed, size = self.start + line * self.shape[1], data.stat().st_size
        if not needed <= size < needed + max(line, 512):
            raise MirostError(
                f"{data} has {size:,} bytes where {header.path} describes {needed:,}; check that "
                "it is complete, and that the header's sizes and data type are right."
            )
        if "byte order" not in header.fields and self.type.itemsize > 1:
            message = f"{header.path} has no 'byte order'; it is read as 0, little-endian."
            warnings.warn(message, MirostWarning, stacklevel=2)

    def read(self, top: int, bottom: int) -> np.ndarray:
        """Those lines, as bands x lines x samples. Only they are ever in memory."""
        bands, lines, samples = self.shape
        size = [(bands, bottom - top, samples)[dimension] for dimension in self.order]
        stored = np.empty(size, self.type)
        # Interleaved by band, the lines lie in a run for each band; otherwise in a single one.
        runs = stored.reshape(bands if self.order[0] == 0 else 1, -1)
        line = runs[0].nbytes // (bottom - top)
        with self.data.open("rb") as file:
            for number, run in enumerate(runs):
                file.seek(self.start + (number * lines + top) * line)
                run[:] = np.frombuffer(file.read(run.nbytes), self.type)
        return stored.transpose(np.argsort(self.order))
