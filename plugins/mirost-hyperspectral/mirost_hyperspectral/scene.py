"""A scene's pixels as blocks of spectra, a few lines at a time."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

import mirost
from mirost import MirostError, MirostWarning, RecipeError, Spectra
from mirost_hyperspectral.fills import filled_bands, is_no_data, runs
from mirost_hyperspectral.formats.contents import Bands, Cube
from mirost_hyperspectral.formats.emit import open_emit
from mirost_hyperspectral.formats.envi import open_envi
from mirost_hyperspectral.formats.geotiff import open_geotiff
from mirost_hyperspectral.formats.matlab import open_mat

Range = tuple[float, float]

_OPENERS = {".tif": open_geotiff, ".tiff": open_geotiff, ".mat": open_mat, ".nc": open_emit}
_BLOCK = 1 << 19  # values; a large library makes ten times as many of them
_STRIP = 1 << 25  # the most values read at once, so that a file's tiles are seldom unpacked twice


class Scene:
    """A hyperspectral image as ENVI, GeoTIFF, EMIT's netCDF or .mat, without its bad bands.

    No-data is NaN.

    Options:
        exclude: Ranges of wavelengths to leave out, as in [[1340, 1460], [1790, 1960]], or of
            bands' numbers if the scene has no wavelengths.
        wavelengths: A text file with each band's wavelength, in place of the scene's own.
    """

    def __init__(
        self, *, exclude: list[Range] | Range | None = None, wavelengths: Path | None = None
    ) -> None:
        self.exclude, self.wavelengths = np.sort(np.reshape(exclude or [], (-1, 2))), wavelengths

    def __call__(self, path: Path) -> Iterator[Spectra]:
        try:
            path.open("rb").close()
            cube = _OPENERS.get(path.suffix.lower(), open_envi)(path)
            if self.wavelengths:
                cube = replace(cube, bands=_listed(self.wavelengths, len(cube.bands.centres)))
            cube = replace(cube, good=cube.good & ~_within(self.exclude, cube.bands, path))
            yield from _blocks(replace(cube, good=cube.good & ~_filled(cube, path)), path)
        except OSError as error:
            name = error.filename or path
            raise MirostError(f"Cannot read {name}: {error.strerror}; check the path.") from None


def _listed(path: Path, count: int) -> Bands:
    table = mirost.read_table(path)
    if (len(table.rows), table.width) != (count, 1):
        raise MirostError(f"{path} must have one wavelength a line for each of {count} bands.")
    return Bands.at(table.column(0), " ".join(table.header))


def _within(ranges: np.ndarray, bands: Bands, path: Path) -> np.ndarray:
    centres, found = bands.centres, np.zeros(len(bands.centres), bool)
    for low, high in ranges:
        factor = 1000 if bands.unit == "nm" and high < 30 else 1  # from µm
        if high * factor < centres.min() or low * factor > centres.max():
            message = (
                f"reader.exclude has {low:g} to {high:g}, but {path} runs from {centres.min():g} "
                f"to {centres.max():g} {bands.unit}; that range leaves out nothing."
            )
            warnings.warn(message, MirostWarning, stacklevel=2)
        found |= (centres.round(6) >= low * factor) & (centres.round(6) <= high * factor)
    if found.all():
        raise RecipeError(
            f"reader.exclude leaves no band of {path}; give the ranges to leave out, not those to "
            "keep."
        )
    return found


def _filled(cube: Cube, path: Path) -> np.ndarray:
    values, centres = filled_bands(cube), cube.bands.centres
    if (found := np.isfinite(values) & cube.good).any():
        spans = [f"{centres[start]:.0f} to {centres[end - 1]:.0f}" for start, end in runs(found)]
        message = (
            f"{path} has {values[found][0]:.6g} in every pixel of {found.sum()} bands "
            f"({', '.join(spans[:6])}{', ...' * bool(spans[6:])} {cube.bands.unit}), which are "
            "left out as unmeasured."
        )
        warnings.warn(message, MirostWarning, stacklevel=2)
    return found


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
        "lookup": cube.lookup,
        "files": cube.files,
        "kept": kept,
        "stored bands": count,
        "gain": float(np.median(gain)),
        "fwhm": None if bands.fwhm is None else bands.fwhm[kept],
    }
    height = max(1, _BLOCK // (count * samples))
    strip = max(4 * height, min(cube.strip, _STRIP // (count * samples)))
    blank, lowest, highest = True, np.inf, -np.inf
    for top in range(0, lines, strip):
        read = cube.read(top, min(top + strip, lines))
        for line in range(0, read.shape[1], height):
            stored = read[kept, line : line + height].reshape(len(kept), -1)
            with np.errstate(over="ignore", invalid="ignore"):
                values = stored.astype(np.float32) * gain + offset
                values[is_no_data(stored, cube.nodata)] = np.nan
            blank = blank and not np.nan_to_num(values).any()
            # The search for two values that differ is soon over.
            if lowest >= highest and (measured := stored[np.isfinite(values)]).size:
                lowest, highest = min(lowest, measured.min()), max(highest, measured.max())
            yield Spectra(values, bands.centres[kept], bands.unit, attributes=attributes)
        del read  # or two strips would be in memory while the next is read
    if blank:
        raise MirostError(f"{path} holds only zeros or no-data; check that it was saved whole.")
    if lowest == highest:
        raise MirostError(
            f"{path} holds only fill values: {lowest:.6g} in every pixel and band; check that it "
            "was cut from within the image."
        )
