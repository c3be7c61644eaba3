"""JEOL's .jdf files: a header of fixed layout, and then the real and the imaginary points."""

from __future__ import annotations

import struct
from pathlib import Path

import numpy as np

from mirost import MirostError
from mirost_nmr.formats.contents import Contents

SIGNATURE = b"JEOL.NMR"

_PPM, _SECONDS = 26, 28  # codes of units
# The header's fields for the first dimension, each with its place and its type.
_FIELDS = {
    "little-endian": (8, "?"),
    "dimensions": (12, "B"),
    "type": (14, "B"),
    "unit": (33, "B"),
    "first point": (208, "I"),
    "last point": (240, "I"),
    "first ppm": (272, "d"),
    "last ppm": (336, "d"),
    "start": (1284, "I"),
}


def read_jeol(path: Path, data: bytes) -> Contents:
    """The real part of a processed spectrum."""
    try:
        header = {
            name: struct.unpack_from(f">{kind}", data, place)[0]
            for name, (place, kind) in _FIELDS.items()
        }
        if header["dimensions"] != 1:
            raise MirostError(f"{path} holds a 2D spectrum; export each row as a 1D spectrum.")
        if header["unit"] == _SECONDS:
            raise MirostError(
                f"{path} is a JEOL FID; transform and phase it in Delta, and save the processed "
                "spectrum as .jdf or JCAMP-DX."
            )
        if header["unit"] != _PPM:
            raise MirostError(f"The axis of {path} is not in ppm; convert it in Delta.")
        kind = "><"[header["little-endian"]] + ("f8", "f4")[header["type"] >> 6]
        stored = np.frombuffer(data, kind, header["last point"] + 1, header["start"])
    except (struct.error, ValueError, IndexError):
        raise MirostError(f"{path} is a damaged or incomplete JEOL file; copy it again.") from None
    intensity = stored[header["first point"] :].astype(float)
    ppm = np.linspace(header["first ppm"], header["last ppm"], len(intensity))
    return Contents(ppm, intensity[:, None], [path.stem], [path])
