"""A scene's pixels as blocks of spectra, a few lines at a time."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

import mirost
from mirost import MirostError, Spectra
from mirost_hyperspectral.formats.contents import Bands, Cube
from mirost_hyperspectral.formats.envi import open_envi
from mirost_hyperspectral.formats.geotiff import open_geotiff
from mirost_hyperspectral.formats.matlab import open_mat

_OPENERS = {".tif": open_geotiff, ".tiff": open_geotiff, ".mat": open_mat}
_BLOCK = 1 << 21  # values
_STRIP = 1 << 25  # the most values read at once, so that a file's tiles are seldom unpacked twice


class Scene:
    """A hyperspectral image as ENVI, GeoTIFF or .mat, without its bad bands. No-data is NaN.

    Options:
        wavelengths: A text file with each band's wavelength, in place of the scene's own.
    """

    def __init__(self, *, wavelengths: Path | None = None) -> None:
        self.wavelengths = wavelengths

    def __call__(self, path: Path) -> Iterator[Spectra]:
        try:
            path.open("rb").close()
            cube = _OPENERS.get(path.suffix.lower(), open_envi)(path)
            if self.wavelengths:
                cube = replace(cube, bands=_listed(self.wavelengths, len(cube.bands.centres)))
            yield from _blocks(cube, path)
        except OSError as error:
            name = error.filename or path
            raise MirostError(f"Cannot read {name}: {error.strerror}; check the path.") from None


def _listed(path: Path, count: int) -> Bands:
    table = mirost.read_table(path)
    if (len(table.rows), table.width) != (count, 1):
        raise MirostError(f"{path} must have one wavelength a line for each of {count} bands.")
    return Bands.at(table.column(0), " ".join(table.header))


def _blocks(cube: Cube, path: Path) -> Iterator[Spectra]:
    (lines, samples), bands = cube.shape, cube.bands
    count = len(bands.centres)
    order = np.argsort(bands.centres, kind="stable")
    kept = order[(cube.good & np.isfinite(bands.centres))[order]]
    if len(kept) < 2:
        raise MirostError(f"{path} has {len(kept)} good bands; unmixing needs at least 2.")
    gain, offset = (np.full(count, x, np.float32)[kept, None] for x in (cube.gain, cube.offset))
    attributes = {
        "shape": cube.shape,
        "samples": lines * samples,
        "georeference": cube.georeference,
        "files": cube.files,
        "kept": kept,
        "stored bands": count,
        "gain": float(np.median(gain)),
        "fwhm": None if bands.fwhm is None else bands.fwhm[kept],
    }
    height = max(1, _BLOCK // (count * samples))
    strip = max(height, min(cube.strip, _STRIP // (count * samples)))
    blank = True
    for top in range(0, lines, strip):
        read = cube.read(top, min(top + strip, lines))
        for line in range(0, read.shape[1], height):
            stored = read[kept, line : line + height].reshape(len(kept), -1)
            with np.errstate(over="ignore", invalid="ignore"):
                values = stored.astype(np.float32) * gain + offset
                if cube.nodata is not None:
                    values[stored == float(cube.nodata)] = np.nan
            blank = blank and not np.nan_to_num(values).any()
            yield Spectra(values, bands.centres[kept], bands.unit, attributes=attributes)
        del read  # or two strips would be in memory while the next is read
    if blank:
        raise MirostError(f"{path} holds only zeros or no-data; check that it was saved whole.")
