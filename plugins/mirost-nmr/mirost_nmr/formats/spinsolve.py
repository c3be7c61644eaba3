"""Magritek Spinsolve's .1d files: a short header, the axis, and then the points."""

from __future__ import annotations

import os
import struct
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from mirost import MirostError
from mirost_nmr.formats.contents import Contents

SIGNATURE = b"SORPATAD"
FIDS = ("data.1d", "fid.1d")

_SPECTRA = ("spectrum_processed.1d", "spectrum.1d")  # the first is preferred
_HEADER = struct.Struct("<12x5i")  # the type, and the size of four dimensions
_NUMBERS_IN_A_POINT = {503: 1, 504: 2}  # by the type: real or complex, after an axis


def processed(files: Sequence[Path]) -> list[Path]:
    """Of these files, the spectrum of each experiment."""
    by_folder = {one.parent: one for name in _SPECTRA[::-1] for one in files if one.name == name}
    return sorted(by_folder.values())


def read_spinsolve(path: Path, data: bytes) -> Contents:
    """The real part of a spectrum, under the name of its experiment."""
    if path.name in FIDS:
        raise unprocessed(path)
    damaged = MirostError(f"{path} is no whole 1D Spinsolve spectrum; copy or export it again.")
    if len(data) < _HEADER.size:
        raise damaged
    kind, points, *others = _HEADER.unpack_from(data)
    numbers = _NUMBERS_IN_A_POINT.get(kind, 0)
    size = _HEADER.size + 4 * points * (1 + numbers)
    if not numbers or not points or others != [1, 1, 1] or len(data) != size:
        raise damaged
    stored = np.frombuffer(data, "<f4", offset=_HEADER.size).astype(float)
    if stored[0] == 0:  # only an axis of time starts at exactly 0
        raise unprocessed(path)
    name = Path(os.path.abspath(path)).parent.name if path.name in _SPECTRA else path.stem
    return Contents(stored[:points], stored[points::numbers, None], [name], [path])


def unprocessed(path: Path) -> MirostError:
    """The refusal of an FID."""
    return MirostError(
        f"{path} is a Spinsolve FID; give the experiment's spectrum.1d, or export the processed "
        "spectrum as JCAMP-DX or CSV."
    )
