"""Scenes as GeoTIFF, with their wavelengths in tags, in band names or in an ENVI header."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from mirost import MirostError, MirostWarning
from mirost_hyperspectral.formats.contents import Bands, Cube
from mirost_hyperspectral.formats.header import Header, find_header

CACHE_BYTES = 64 << 20  # left alone, GDAL takes a twentieth of the machine's memory


def open_geotiff(path: Path) -> Cube:
    """A scene. An ENVI header of the same name and size overrides the tags."""

    def read(top: int, bottom: int) -> np.ndarray:
        with _opened(path) as scene:
            return scene.read(window=((top, bottom), (0, scene.width)))

    with _opened(path) as scene:
        tags = [{k.lower(): v for k, v in scene.tags(n).items()} for n in scene.indexes]
        cube = Cube(
            scene.shape,
            read,
            _bands(scene, tags),
            list(map(Path, scene.files)),
            good=np.array([float(tag.get("bbl", 1)) != 0 for tag in tags]),
            gain=np.array(scene.scales),
            offset=np.array(scene.offsets),
            nodata=scene.nodata,
            georeference=_georeference(scene),
            strip=scene.block_shapes[0][0],
        )
        whole = Header.from_tags(path, scene.tags(ns="ENVI") | scene.tags())
    try:
        cube = _described(cube, whole)
    except MirostError as error:  # a subset may inherit the tags of a file with more bands
        if cube.bands.unit == "band":
            warnings.warn(f"{error} Its tags are not used.", MirostWarning, stacklevel=2)
    if (found := find_header(path)) is None:
        return cube
    header, cube = Header.read(found), replace(cube, files=[*cube.files, found])
    if [header.number(name) for name in ("lines", "samples", "bands")] != [*cube.shape, len(tags)]:
        return cube
    return _described(
        replace(cube, georeference=cube.georeference or header.georeference()), header
    )


def _described(cube: Cube, header: Header) -> Cube:
    """The cube with what a header knows of its bands, and its own where the header is silent."""
    known = header.calibration(len(cube.bands.centres))
    if "bbl" not in header.fields:
        del known["good"]
    if known["nodata"] is None:
        del known["nodata"]
    if known["bands"].unit == "band":
        del known["bands"]
    if np.all(known["gain"] == 1):
        del known["gain"], known["offset"]
    return replace(cube, **known)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import rasterio

    try:
        with rasterio.Env(GDAL_CACHEMAX=CACHE_BYTES):
            with warnings.catch_warnings(action="ignore"):  # a scene need not be on a map
                scene = rasterio.open(path.absolute(), driver="GTiff")
            with scene:
                yield scene
    except (rasterio.errors.RasterioError, ValueError):
        raise MirostError(f"{path} is damaged or is not a GeoTIFF; export it again.") from None


def _bands(scene: Any, tags: list[dict[str, str]]) -> Bands:
    imagery = [scene.tags(n, ns="IMAGERY") for n in scene.indexes]
    label = tags[0].get("wavelength_units", scene.tags().get("wavelength_units", ""))
    for bands, centre, width, unit in (
        (tags, "wavelength", "fwhm", label),
        (imagery, "CENTRAL_WAVELENGTH_UM", "FWHM_UM", "um"),
    ):
        centres, fwhm = (
            np.array([band[key] for band in bands], float) if all(key in b for b in bands) else None
            for key in (centre, width)
        )
        if centres is not None:
            return Bands.at(centres, unit, fwhm)
    # From an ENVI file, GDAL makes tags of the whole data set such as Band_1=450 Nanometers.
    whole = scene.tags()
    names = zip(scene.indexes, scene.descriptions, strict=True)
    return Bands.named([name or whole.get(f"Band_{n}", "") for n, name in names])


def _georeference(scene: Any) -> dict[str, Any]:
    points, crs = scene.gcps
    if not scene.transform.is_identity:
        return {"crs": scene.crs, "transform": scene.transform}
    if points:
        return {"crs": crs, "gcps": points}
    return {"rpcs": scene.rpcs} if scene.rpcs else {}
