"""Scenes and libraries as .mat files, laid out as the common unmixing benchmarks are."""

from __future__ import annotations

import zlib
from pathlib import Path

import numpy as np

from mirost import MirostError
from mirost_hyperspectral.formats.contents import Bands, Cube, Library

Variables = dict[str, np.ndarray]

_WAVELENGTHS = ("wavelength", "wavelengths", "wl", "lambda")


def open_mat(path: Path) -> Cube:
    """One array of lines x samples x bands, or one of bands x pixels with nRow and nCol."""
    variables = _load(path)
    numeric = [array for array in variables.values() if array.dtype.kind in "iuf"]
    cubes = [array.transpose(2, 0, 1) for array in numeric if array.ndim == 3]
    lines, samples = (_scalar(variables, *names) for names in (("nrow", "h"), ("ncol", "w")))
    if not cubes and lines and samples:
        shape = (-1, int(lines), int(samples))
        flat = [one for one in numeric if one.ndim == 2 and one.shape[1] == lines * samples]
        cubes = [array.reshape(shape, order="F") for array in flat]
    if not cubes:
        raise MirostError(
            f"{path} holds no scene, only {', '.join(variables) or 'nothing'}; it needs an array "
            "of lines x samples x bands, or one of bands x pixels with nRow and nCol."
        )
    cube = max(cubes, key=len)  # any other holds the true abundances
    if sum(len(one) == len(cube) for one in cubes) > 1:
        raise MirostError(f"{path} holds several scenes; save the one to unmix by itself.")
    return Cube(
        cube.shape[1:],
        lambda top, bottom: cube[:, top:bottom],
        _bands(variables, len(cube)),
        [path],
        gain=1 / (_scalar(variables, "maxvalue") or 1),
    )


def read_mat_library(path: Path) -> Library:
    """An array M of bands x materials, with their names in cood or names."""
    variables = _load(path)
    values = _first(variables, "m", "e", "endmembers")
    if values.ndim != 2 or values.dtype.kind not in "iuf" or not values.size:
        raise MirostError(
            f"{path} holds no library, only {', '.join(variables) or 'nothing'}; it needs an array "
            "M of bands x materials."
        )
    cells = _first(variables, "cood", "names").ravel()
    names = ["".join(map(str, np.ravel(cell))).strip() for cell in cells]
    if len(names) != values.shape[1]:
        names = [f"{path.stem} {n + 1}" for n in range(values.shape[1])]
    return Library(values.astype(float), names, _bands(variables, len(values)), [path])


def _load(path: Path) -> Variables:
    import h5py
    from scipy.io import matlab

    try:
        if h5py.is_hdf5(path):  # saved with -v7.3, which reverses the dimensions
            with h5py.File(path, "r") as file:
                found = {k: v[()].T for k, v in file.items() if isinstance(v, h5py.Dataset)}
            found = {name: array for name, array in found.items() if array.dtype.kind in "iuf"}
        else:
            found = matlab.loadmat(path)
    except (OSError, ValueError, TypeError, IndexError, zlib.error, matlab.MatReadError):
        raise MirostError(f"{path} is damaged or is not a .mat file; save it again.") from None
    return {name.lower(): one for name, one in found.items() if isinstance(one, np.ndarray)}


def _first(variables: Variables, *names: str) -> np.ndarray:
    return next((variables[name] for name in names if name in variables), np.empty(0))


def _scalar(variables: Variables, *names: str) -> float | None:
    found = _first(variables, *names)
    return float(found.item()) if found.size == 1 and found.dtype.kind in "iuf" else None


def _bands(variables: Variables, count: int) -> Bands:
    centres = _first(variables, *_WAVELENGTHS).ravel()
    usable = len(centres) == count and centres.dtype.kind in "iuf"
    return Bands.at(centres.astype(float)) if usable else Bands.numbered(count)
