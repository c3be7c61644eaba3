"""One-dimensional spectra, in whichever format."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import numpy as np
from annotated_types import Gt

from mirost import MirostError, Spectra
from mirost_nmr.bruker import is_bruker, read_bruker
from mirost_nmr.columns import read_columns
from mirost_nmr.jcamp import is_jcamp, read_jcamp

_FEWEST_POINTS = 8


class Nmr:
    """A processed 1D NMR spectrum: two columns of text, JCAMP-DX, or a Bruker folder.

    Options:
        frequency: The spectrometer's frequency in MHz, for tables whose header says Hz.
    """

    def __init__(self, *, frequency: Annotated[float, Gt(0)] | None = None) -> None:
        self.frequency = frequency

    def __call__(self, path: Path) -> list[Spectra]:
        name, files = path.stem, [path]
        if is_bruker(path):
            ppm, intensity, name, files = read_bruker(path)
        elif is_jcamp(path):
            ppm, intensity = read_jcamp(path)
        else:
            ppm, intensity = read_columns(path, self.frequency)
        if not (np.isfinite(ppm).all() and np.isfinite(intensity).all()):
            raise MirostError(f"{path} has values that are NaN or infinite; remove those points.")
        # An export with few decimals repeats positions.
        axis, point, repeats = np.unique(ppm, return_inverse=True, return_counts=True)
        if len(axis) < _FEWEST_POINTS:
            raise MirostError(
                f"{path} has only {len(axis)} points; export the spectrum, not a list of peaks."
            )
        values = np.bincount(point, intensity) / repeats
        return [Spectra(values[:, None], axis, "ppm", attributes={"name": name, "files": files})]
