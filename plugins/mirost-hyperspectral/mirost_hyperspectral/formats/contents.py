"""What a file holds, whatever its format."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

# How each is spelt, the unit that it is brought to, and the factor.
_UNITS = (
    (r"wavenumbers?|cm\W{0,2}[1¹]|1/cm", "cm-1", 1),
    (r"nm|nanomet\w+", "nm", 1),
    (r"[uµμ]m|micromet\w+|microns?", "nm", 1000),
    (r"millimet\w+|mm", "nm", 1e6),
    (r"index", "band", 1),
    (r"ppm", "ppm", 1),
    (r"[mg]?hz", "Hz", 1),
)
_LONGEST_MICROMETRES = 30  # thermal sensors end near 14 µm, and none starts below 200 nm
_IN_NAME = re.compile(
    r"\d+\.?\d*(?=\s*(nm|nanomet|[uµμ]m|micro))|^\d+\.\d+|^\d{3,}$", re.IGNORECASE
)


@dataclass(frozen=True, eq=False)
class Bands:
    """Centres and widths in the file's order. Bands without wavelengths have the unit "band"."""

    centres: np.ndarray
    unit: str
    fwhm: np.ndarray | None = None

    @classmethod
    def numbered(cls, count: int) -> Bands:
        """Bands that have only their order."""
        return cls(np.arange(1.0, count + 1), "band")

    @classmethod
    def at(cls, centres: np.ndarray, label: str = "", fwhm: np.ndarray | None = None) -> Bands:
        """In the unit that `label` names. If it names none, their size tells µm from nm."""
        guess = ("nm", 1000 if centres.max() < _LONGEST_MICROMETRES else 1)
        named = (
            (unit, factor)
            for spelling, unit, factor in _UNITS
            if re.search(rf"(?<![a-z])({spelling})(?![a-z])", label.lower())
        )
        unit, factor = next(named, guess)
        counting = centres[0] in (0, 1) and (np.diff(centres) == 1).all()
        if unit == "band" or counting:
            return cls.numbered(len(centres))
        return cls(centres * factor, unit, None if fwhm is None else fwhm * factor)

    @classmethod
    def named(cls, names: Sequence[str]) -> Bands:
        """From names such as "Band 3 (450.2 nm)", if each has a wavelength."""
        found = [match[0] for name in names if (match := _IN_NAME.search(name))]
        if len(found) < len(names):
            return cls.numbered(len(names))
        return cls.at(np.array(found, float), names[0])


@dataclass(frozen=True, eq=False)
class Cube:
    """A scene. ``read(top, bottom)`` gives those lines as bands x lines x samples, as stored.

    Reflectance is ``stored * gain + offset``. ``georeference`` holds keywords of `rasterio.open`,
    and ``strip`` is how many lines the file packs together. If the georeference is that of another
    grid, ``lookup`` has the number of the pixel that each of its cells shows, or -1.
    """

    shape: tuple[int, int]
    read: Callable[[int, int], np.ndarray]
    bands: Bands
    files: list[Path]
    good: np.ndarray | bool = True
    gain: np.ndarray | float = 1.0
    offset: np.ndarray | float = 0.0
    nodata: float | None = None
    georeference: Mapping[str, Any] = field(default_factory=dict)
    strip: int = 1
    lookup: np.ndarray | None = None


@dataclass(frozen=True, eq=False)
class Library:
    """Named spectra as bands x K ``values``, with NaN where one was not measured.

    They are ``calibrated`` if the format says that they are reflectances, with 1 for white.
    ``metadata`` has a value for each spectrum under each of its titles.
    """

    values: np.ndarray
    names: list[str]
    bands: Bands
    files: list[Path]
    classes: list[str] | None = None
    calibrated: bool = False
    metadata: Mapping[str, list[str]] = field(default_factory=dict)
