"""EMIT's reflectance (L2A) as netCDF, which is HDF5 within."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from mirost import MirostError
from mirost_hyperspectral.formats.contents import Bands, Cube


def open_emit(path: Path) -> Cube:
    """A scene as the sensor swept it, with the table that puts its pixels on the map."""

    def read(top: int, bottom: int) -> np.ndarray:
        with _opened(path) as file:
            return file["reflectance"][top:bottom].transpose(2, 0, 1)

    with _opened(path) as file:
        if "reflectance" not in file or "sensor_band_parameters/wavelengths" not in file:
            raise MirostError(
                f"{path} is not EMIT's reflectance; give the granule's L2A_RFL file, or convert it "
                "to ENVI or GeoTIFF."
            )
        values, known = file["reflectance"], file["sensor_band_parameters"]
        lines, samples, count = values.shape
        centres, fwhm, good = (
            np.array(known[name], float).reshape(count) if name in known else None
            for name in ("wavelengths", "fwhm", "good_wavelengths")
        )
        assert centres is not None
        fill, gain, offset = (
            float(np.ravel(values.attrs.get(name, default))[0])
            for name, default in (("_FillValue", -9999), ("scale_factor", 1), ("add_offset", 0))
        )
        return Cube(
            (lines, samples),
            read,
            Bands.at(centres, "", fwhm),
            [path],
            good=True if good is None else good > 0,
            gain=gain,
            offset=offset,
            nodata=fill,
            strip=values.chunks[0] if values.chunks else 1,
            **_place(file, lines, samples),
        )


def _place(file: Any, lines: int, samples: int) -> dict[str, Any]:
    if "location/glt_x" not in file or not {"geotransform", "spatial_ref"} <= set(file.attrs):
        return {}
    import rasterio

    # The table counts from 1, and has 0 where the map shows no pixel.
    line, sample = (np.array(file[f"location/glt_{axis}"], np.int32) - 1 for axis in "yx")
    seen = (line >= 0) & (line < lines) & (sample >= 0) & (sample < samples)
    crs = np.ravel(file.attrs["spatial_ref"])[0]
    return {
        "lookup": np.where(seen, line * samples + sample, -1),
        "georeference": {
            "crs": rasterio.CRS.from_wkt(crs.decode() if isinstance(crs, bytes) else str(crs)),
            "transform": rasterio.Affine.from_gdal(*file.attrs["geotransform"]),
        },
    }


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import h5py

    try:
        with h5py.File(path, "r") as file:
            yield file
    except (OSError, ValueError, KeyError, TypeError):
        raise MirostError(f"{path} is damaged or is not netCDF-4; download it again.") from None
