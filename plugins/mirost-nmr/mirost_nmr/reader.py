"""One-dimensional spectra, in whichever format."""

from __future__ import annotations

import os
import re
import warnings
from pathlib import Path
from typing import Annotated

import numpy as np
from annotated_types import Gt

import mirost
from mirost import MirostError, MirostWarning, Spectra
from mirost_nmr.formats import bruker, jcamp, jeol, spinsolve
from mirost_nmr.formats.columns import read_columns
from mirost_nmr.formats.contents import Contents
from mirost_nmr.formats.folders import Folder
from mirost_nmr.formats.topspin import is_topspin, read_topspin
from mirost_nmr.formats.unreadable import no_spectrum, refuse_known

_FEWEST_POINTS = 8
_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".asc", ".xy", ".zip", ".jdf", *jcamp.SUFFIXES)


class Nmr:
    """Processed 1D NMR spectra: text, JCAMP-DX, JEOL, or a Bruker or Spinsolve folder.

    Folders may be zipped. A folder or a table with several spectra is a series. A path may lead
    into a file, to one of its spectra, as in table.csv/COLUMN or data.zip/10.

    Options:
        frequency: The spectrometer's frequency in MHz, for tables whose header says Hz.
    """

    def __init__(self, *, frequency: Annotated[float, Gt(0)] | None = None) -> None:
        self.frequency = frequency

    def __call__(self, path: Path) -> list[Spectra]:
        if (found := members(path)) != [path]:
            parts = [(member, self(member)[0]) for member in found]
            return [mirost.series(parts) if len(parts) > 1 else parts[0][1]]
        ppm, intensities, names, files, time = self._read(path)
        if not (np.isfinite(ppm).all() and np.isfinite(intensities).all()):
            raise MirostError(f"{path} has values that are NaN or infinite; remove those points.")
        # An export with few decimals repeats positions.
        axis, point, repeats = np.unique(ppm, return_inverse=True, return_counts=True)
        if len(axis) < _FEWEST_POINTS:
            raise MirostError(
                f"{path} has only {len(axis)} points; export the spectrum, not a list of peaks."
            )
        values = np.column_stack([np.bincount(point, one) / repeats for one in intensities.T])
        times = None if time is None else np.array([time])
        attributes = {"name": names[0], "files": files}
        return [Spectra(values, axis, "ppm", times=times, labels=names, attributes=attributes)]

    def _read(self, path: Path) -> Contents:
        if folder := _folder(path):
            if places := bruker.processed(folder):
                return bruker.read_bruker(folder, places[0])
            spectrum = spinsolve.processed(folder.files())[0]
            found = spinsolve.read_spinsolve(spectrum, folder.read(spectrum))
            return found._replace(files=[folder.zip or spectrum])
        if (file := _file(path)) != path:
            return _column(self._read(file), path.relative_to(file).as_posix(), file)
        start = _start(path)
        if start.startswith(jeol.SIGNATURE):
            return jeol.read_jeol(path, Folder(path.parent).read(path))
        if start.startswith(spinsolve.SIGNATURE):
            return spinsolve.read_spinsolve(path, Folder(path.parent).read(path))
        refuse_known(path, start)
        text = mirost.read_text(path)
        if jcamp.is_jcamp(path, text):
            return jcamp.read_jcamp(path, text)
        if is_topspin(text):
            return read_topspin(path, text, self.frequency)
        return read_columns(path, self.frequency)


def members(path: Path) -> list[Path]:
    """The path of each file or experiment in a folder of several. Any other path is its own."""
    if (folder := _folder(path)) is None:
        return [path]
    try:
        files, places = folder.files(), bruker.processed(folder)
    except OSError as error:
        raise MirostError(f"Cannot read {path}: {error.strerror}; check the path.") from None
    found = [bruker.experiment(place) for place in places]
    found += [file.parent for file in spinsolve.processed(files)]
    raw = {file.parent for file in files if file.name in ("fid", *spinsolve.FIDS)}
    if found and (skipped := sorted(raw - set(found))):
        message = f"{skipped[0]} has no processed spectrum, and is left out; process it to use it."
        warnings.warn(message, MirostWarning, stacklevel=2)
    if len(found) == 1:
        return [path]
    if not found and not raw and not folder.zip:
        found = [f for f in files if f.parent == path and f.suffix.lower() in _SUFFIXES]
        found = [file for file in found if not re.match("readme|licen[cs]e", file.name, re.I)]
    if not found:
        raise no_spectrum(path, files, zipped=folder.zip is not None)
    return found


def _start(path: Path) -> bytes:
    """A file's first bytes. A pipe is left unread, and what is wrong is said when it is read."""
    if not os.path.isfile(path) or not os.access(path, os.R_OK):
        return b""
    with path.open("rb") as file:
        return file.read(1000)


def _file(path: Path) -> Path:
    """The file that the path leads into, or else the path."""
    try:
        return next((one for one in path.parents if one.is_file()), path)
    except OSError:
        return path


def _folder(path: Path) -> Folder | None:
    file = _file(path)
    if path.name in bruker.FILES and (file.suffix.lower() == ".zip" or file == path):
        path = path.parent
    if file.suffix.lower() == ".zip" and not file.is_dir():
        return Folder(path, file)
    return Folder(path) if path.is_dir() else None


def _column(table: Contents, name: str, file: Path) -> Contents:
    numbers = [str(n + 1) for n in range(len(table.names))]
    for choices in (table.names, numbers):
        if name in choices:
            index = choices.index(name)
            return table._replace(
                intensities=table.intensities[:, [index]], names=[table.names[index]]
            )
    raise MirostError(
        f"{file} has no spectrum '{name}'; choose from {', '.join(table.names)[:300]}, or give its "
        "number."
    )
