"""The result as maps, written a few lines at a time."""

from __future__ import annotations

import errno
import itertools
import os
import re
import shutil
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from mirost import Activations, RecipeError
from mirost_hyperspectral.formats.geotiff import CACHE_BYTES
from mirost_hyperspectral.overview import Overview

FORMAT_VERSION = 1

_GEOTIFF, _ENVI, _HDF5 = (".tif", ".tiff"), (".hdr", ".img", ".dat", ".bsq"), (".h5", ".hdf5")

_VALUES = 1 << 21  # in a strip

# The first line's number, and those lines of each material's map and, last, of the residual's.
Strips = Iterator[tuple[int, np.ndarray]]


class Maps:
    """A map for each material and one of the residual, as GeoTIFF, ENVI or HDF5.

    The residual of NAME.tif goes to NAME_residual.tif, and likewise for ENVI. Endmembers that were
    found in the scene go to NAME_endmembers.csv, which can serve as a library.

    Options:
        overview: Whether to draw the maps into NAME_overview.png too.
    """

    takes = Activations
    extensions = (*_GEOTIFF, *_ENVI, *_HDF5)

    def __init__(self, *, overview: bool = True) -> None:
        self.overview = overview

    def __call__(self, blocks: Iterator[Activations], path: Path) -> None:
        first = next(blocks)
        if "shape" not in first.attributes:
            raise RecipeError(
                f"The input is no image, so there are no maps for {path.name}; use the reader "
                "'scene', or the writer 'hdf5'."
            )
        strips = _strips(itertools.chain([first], blocks), first.attributes["shape"][1])
        if (lookup := first.attributes.get("lookup")) is not None:
            strips = _on_the_map(strips, first, lookup, path.parent)
            first = replace(first, attributes={**first.attributes, "shape": lookup.shape})
        lines, samples = first.attributes["shape"]
        # Neither GDAL nor HDF5 fails cleanly on a disk that fills up.
        needed = 4.1 * (len(first.names) + 1) * lines * samples * (1 if lookup is None else 2)
        if shutil.disk_usage(path.parent).free < needed:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        overview = Overview(first.names, (lines, samples))
        strips = overview.watch(strips)
        (_write_hdf5 if path.suffix.lower() in _HDF5 else _write_rasters)(strips, first, path)
        if self.overview:
            overview.save(path.with_name(f"{path.stem}_overview.png"))
        if (found := first.attributes.get("endmembers")) is not None:
            axis = "band" if found.unit == "band" else f"wavelength ({found.unit})"
            table, header = np.c_[found.axis, found.values], ",".join([axis, *found.labels])
            place = path.with_name(f"{path.stem}_endmembers.csv")
            np.savetxt(place, table, "%.7g", ",", header=header, comments="", encoding="utf-8")


def _strips(blocks: Iterator[Activations], samples: int) -> Strips:
    top, rest = 0, None
    for block in blocks:
        residual = block.layers.get("residual", np.full(len(block), np.nan))
        maps = np.vstack([block.values, residual], dtype=np.float32)
        maps = maps if rest is None else np.hstack([rest, maps])
        height = maps.shape[1] // samples
        whole, rest = np.hsplit(maps, [height * samples])
        if height:
            yield top, whole.reshape(-1, height, samples)
        top += height


def _on_the_map(strips: Strips, like: Activations, lookup: np.ndarray, folder: Path) -> Strips:
    """The maps of a swath, on the grid whose cells `lookup` gives a pixel each."""
    count = len(like.names) + 1
    with tempfile.TemporaryFile(dir=folder) as file:
        for _, maps in strips:
            file.write(maps.reshape(count, -1).T.tobytes())
        file.flush()
        height = max(1, _VALUES // (count * lookup.shape[1]))
        for top in range(0, len(lookup), height):
            cells = lookup[top : top + height]
            # Mapped anew each time, or all that was read would stay in memory.
            found = np.memmap(file, np.float32, "r").reshape(-1, count)[cells]
            yield top, np.where(cells >= 0, found.transpose(2, 0, 1), np.float32("nan"))


def _provenance(like: Activations) -> dict[str, Any]:
    found = {"version": FORMAT_VERSION, "recipe": like.attributes.get("recipe", "")}
    if "shift" in like.layers:
        found |= {"shift": float(like.layers["shift"].flat[0]), "shift_unit": like.unit}
    return found


def _write_hdf5(strips: Strips, like: Activations, path: Path) -> None:
    import h5py

    shape, place = like.attributes["shape"], like.attributes.get("georeference", {})
    with h5py.File(path, "w") as file:
        abundances = file.create_dataset("abundances", (len(like.names), *shape), "f4")
        residual = file.create_dataset("residual", shape, "f4")
        for top, maps in strips:
            lines = slice(top, top + maps.shape[1])
            abundances[:, lines], residual[lines] = maps[:-1], maps[-1]
        file["names"] = np.array(like.names, dtype=object)
        file.attrs.update(_provenance(like))
        if "transform" in place:
            file.attrs["geotransform"] = place["transform"].to_gdal()
            file.attrs["crs"] = place["crs"].to_wkt() if place["crs"] else ""


def _write_rasters(strips: Strips, like: Activations, path: Path) -> None:
    import rasterio

    data = path.with_suffix(".img") if path.suffix.lower() == ".hdr" else path
    with ExitStack() as stack:
        stack.enter_context(rasterio.Env(GDAL_PAM_ENABLED=False, GDAL_CACHEMAX=CACHE_BYTES))
        abundances = stack.enter_context(_raster(data, like.names, like))
        second = data.with_stem(f"{data.stem}_residual")
        residual = stack.enter_context(_raster(second, ["residual"], like))
        for top, maps in strips:
            window = ((top, top + maps.shape[1]), (0, maps.shape[2]))
            abundances.write(maps[:-1], window=window)
            residual.write(maps[-1:], window=window)
    if data != path:
        path.with_suffix(".hdr").rename(path)  # it may have been asked for in capitals


@contextmanager
def _raster(path: Path, names: Sequence[str], like: Activations) -> Iterator[Any]:
    import rasterio

    (lines, samples), envi = like.attributes["shape"], path.suffix.lower() in _ENVI
    layout = {"height": lines, "width": samples, "count": len(names), "dtype": "float32"}
    place = like.attributes.get("georeference", {})
    with warnings.catch_warnings(action="ignore"):  # a scene need not be on a map
        file = rasterio.open(
            path, "w", "ENVI" if envi else "GTiff", nodata=np.nan, **layout, **place
        )
    with file:
        # In a header, these would end the name or the list.
        file.descriptions = [re.sub(r"[,{}=\s]+", " ", name) if envi else name for name in names]
        file.update_tags(**{f"mirost_{key}": value for key, value in _provenance(like).items()})
        yield file
    if envi:  # GDAL describes the file by its path, which is still that of a scratch folder
        header = path.with_suffix(".hdr")
        header.write_bytes(header.read_bytes().replace(bytes(path), b"Written by mirost", 1))
