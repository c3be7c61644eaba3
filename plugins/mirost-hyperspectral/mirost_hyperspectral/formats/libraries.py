"""Telling a library's format, and finding the libraries in a folder."""

from __future__ import annotations

import os
import re
import warnings
from dataclasses import replace
from pathlib import Path

import mirost
from mirost import MirostError, MirostWarning
from mirost_hyperspectral.formats import archives, spectrometers
from mirost_hyperspectral.formats.contents import Library
from mirost_hyperspectral.formats.envi import read_sli
from mirost_hyperspectral.formats.header import find_header
from mirost_hyperspectral.formats.matlab import read_mat_library
from mirost_hyperspectral.formats.tables import read_text_library

_TABLES = (".csv", ".tsv", ".txt")
_IN_FOLDERS = re.compile(r".*\.(csv|tsv|txt|sli|sed|sig|asd|\d{3})", re.IGNORECASE)
_NO_SPECTRA = re.compile(r"\.|__MACOSX|readme|licen[cs]e|errorbars|.*\.ancillary\.", re.IGNORECASE)
_TEXTS = (
    (spectrometers.is_sig, spectrometers.read_sig),
    (spectrometers.is_sed, spectrometers.read_sed),
    (archives.is_ecostress, archives.read_ecostress),
    (archives.is_usgs, archives.read_usgs),
)


def read_library(path: Path) -> Library:
    """A file in any of the formats."""
    suffix = path.suffix.lower()
    try:
        if spectrometers.is_asd(path):
            return spectrometers.read_asd(path)
        if suffix == ".mat":
            return read_mat_library(path)
        if suffix in (".sli", ".hdr") or (suffix not in _TABLES and find_header(path)):
            return read_sli(path)
        text = mirost.read_text(path).replace("\xa0", " ")
        read = next((read for knows, read in _TEXTS if knows(text)), None)
        if read is None and suffix in (".sed", ".sig"):
            # As a plain table, its panel and its target would pass for materials.
            raise MirostError(
                f"{path} lacks its instrument's header; give the file as it was saved."
            )
        return (read or read_text_library)(path, text)
    except OSError as error:
        name = error.filename or path
        raise MirostError(f"Cannot read {name}: {error.strerror}; check the path.") from None


def read_folder(folder: Path) -> list[Library]:
    """The libraries in a folder and below it. A subfolder's name is the class of its spectra."""
    found, refused = [], []
    for place, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not _NO_SPECTRA.match(name))
        for path in (Path(place, name) for name in sorted(names)):
            if not _holds_spectra(path):
                continue
            try:
                library = read_library(path)
            except MirostError as error:
                refused.append(error)
                continue
            if Path(place) != folder and not any(library.classes or ()):
                library = replace(library, classes=[path.parent.name] * len(library.names))
            found.append(library)
    if not found:
        raise refused[0] if refused else MirostError(f"{folder} holds no spectra; check the path.")
    if refused:
        count = f"{len(refused)} of {len(refused) + len(found)}"
        message = f"In {folder}, {count} files are left out. The first: {refused[0]}"
        warnings.warn(message, MirostWarning, stacklevel=2)
    return found


def _holds_spectra(path: Path) -> bool:
    if _NO_SPECTRA.match(path.name) or archives.describes_usgs_bands(path):
        return False
    # A table beside a .sli describes its spectra.
    described = path.suffix.lower() == ".csv" and path.with_suffix(".sli").exists()
    return _IN_FOLDERS.fullmatch(path.name) is not None and not described
