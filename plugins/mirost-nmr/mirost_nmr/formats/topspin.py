"""TopSpin's text export: the ends of the axis in a comment, then one intensity a line."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from mirost import MirostError
from mirost_nmr.formats.columns import as_ppm
from mirost_nmr.formats.contents import Contents
from mirost_nmr.formats.records import number

_NUMBER = r"[-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?"
_ENDS = re.compile(rf"#\s*(F\d)?LEFT\s*=\s*({_NUMBER})\s*(\w*).*?RIGHT\s*=\s*({_NUMBER})")
_SIZE = re.compile(r"#\s*SIZE\s*=\s*(\d+)")
_INTENSITY = re.compile(rf"({_NUMBER})(\s*[-+]?\s*{_NUMBER}\s*[ij])?")  # with its imaginary part


def is_topspin(text: str) -> bool:
    """By the comment with the ends."""
    return _ENDS.search(text, 0, 10_000) is not None


def read_topspin(path: Path, text: str, frequency: float | None) -> Contents:
    """What the command totxt saved."""
    dimension, left, unit, right = _ENDS.findall(text, 0, 10_000)[0]
    if dimension:
        raise MirostError(f"{path} holds a 2D spectrum; export each row as a 1D spectrum.")
    values = []
    for count, line in enumerate(text.split("\n"), 1):
        cell = line.strip(' \t\xa0,;"').replace("\u2212", "-")
        if cell and not cell.startswith("#"):
            if (found := _INTENSITY.fullmatch(cell)) is None:
                raise MirostError(
                    f"{path}, line {count}, has {cell[:40]!r} where one intensity should be; "
                    "export it again."
                )
            values.append(number(found[1]))
    if (size := _SIZE.search(text, 0, 10_000)) and int(size[1]) != len(values):
        raise MirostError(f"{path} has {len(values)} of its {size[1]} points; export it again.")
    axis = as_ppm(np.linspace(number(left), number(right), len(values)), unit, frequency, path)
    return Contents(axis, np.c_[values], [path.stem], [path])
