"""Spectral libraries, on the scene's bands."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated

import numpy as np
from annotated_types import Gt

from mirost import MirostError, MirostWarning, RecipeError, Spectra, Templates
from mirost_hyperspectral.formats.contents import Library
from mirost_hyperspectral.formats.envi import read_sli
from mirost_hyperspectral.formats.header import find_header
from mirost_hyperspectral.formats.matlab import read_mat_library
from mirost_hyperspectral.formats.tables import read_text_library
from mirost_hyperspectral.resample import to_bands

OTHER_SCALE = 30  # no material is so many times as bright as another; percentages are

_DELETED = -999  # libraries mark a missing band with -9999, -1.23e34 and the like
_LEAST_COVER = 0.1  # of the scene's bands


class Materials:
    """The spectra of one or more libraries, resampled to the scene's bands.

    Bands that not every spectrum covers are left out of the fit.

    Options:
        files: The libraries, as `--library` gives them: .sli, a table, an ENVI plot file or .mat.
        select: The names of the spectra to use. By default, all.
        scale: What to divide the libraries by, such as 100 for percentages. By default, a library
            that is stored like the scene's integers gets the scene's scale factor.
    """

    def __init__(
        self,
        *,
        files: Sequence[Path] = (),
        select: list[str] | None = None,
        scale: Annotated[float, Gt(0)] | None = None,
    ) -> None:
        self.files, self.select, self.scale = files, select, scale

    def __call__(self, like: Spectra, read: Callable[[Path], Spectra]) -> Templates:
        if not self.files:
            raise RecipeError("There are no materials; give a spectral library with --library.")
        libraries = [_read(path) for path in self.files]
        names = _unique([name for library in libraries for name in library.names])
        if unknown := sorted(set(self.select or ()) - set(names)):
            raise RecipeError(
                f"The library has no '{unknown[0]}'; select from {', '.join(names)[:300]}."
            )
        parts = [self._scaled(_on_bands(library, like), like) for library in libraries]
        peaks = [np.nanmax(part) for part in parts]
        if max(peaks) > OTHER_SCALE * min(peaks):
            bright, dark = (self.files[peaks.index(peak)] for peak in (max(peaks), min(peaks)))
            raise MirostError(
                f"{bright} reaches {max(peaks):g} and "
                f"{dark} only {min(peaks):g}; save them on one scale."
            )
        names, chosen = self.select or names, [names.index(name) for name in self.select or names]
        values = np.hstack(parts)[:, chosen]
        covered = np.isfinite(values).all(axis=1)
        _check_cover(covered, values, names)
        files = [file for library in libraries for file in library.files]
        values[~covered] = 0
        return Templates(values, names, attributes={"covered": covered, "files": files})

    def _scaled(self, values: np.ndarray, like: Spectra) -> np.ndarray:
        gain = like.attributes.get("gain", 1)
        if self.scale is None and gain < 1 and np.nanmax(values) > gain**-0.5:
            return values * gain
        return values / (self.scale or 1)


def _read(path: Path) -> Library:
    suffix = path.suffix.lower()
    try:
        path.open("rb").close()
        if suffix == ".mat":
            return read_mat_library(path)
        if suffix in (".sli", ".hdr") or (
            suffix not in (".csv", ".tsv", ".txt") and find_header(path)
        ):
            return read_sli(path)
    except OSError as error:
        name = error.filename or path
        raise MirostError(f"Cannot read {name}: {error.strerror}; check the path.") from None
    return read_text_library(path)


def _unique(names: list[str]) -> list[str]:
    """Number the second and later spectra of one name."""
    taken: dict[str, None] = {}
    for name in names:
        numbered = (f"{name} {n}" if n > 1 else name for n in range(1, len(names) + 2))
        taken[next(one for one in numbered if one not in taken)] = None
    return list(taken)


def _on_bands(library: Library, like: Spectra) -> np.ndarray:
    bands, path = library.bands, library.files[-1]
    values = np.where(library.values > _DELETED, library.values, np.nan)
    if "band" in (bands.unit, like.unit):
        result = _by_order(values, like, path, bands.unit)
    elif bands.unit != like.unit:
        raise MirostError(
            f"{path} is in {bands.unit} and the scene in {like.unit}; give a library in the "
            "scene's unit."
        )
    else:
        result = np.full((len(like.axis), values.shape[1]), np.nan)
        fwhm = like.attributes.get("fwhm")
        for spectrum, column in zip(values.T, result.T, strict=True):
            if len(np.unique(bands.centres[known := np.isfinite(spectrum)])) > 1:
                column[:] = to_bands(bands.centres[known], spectrum[known], like.axis, fwhm)
    if np.isfinite(result).any(axis=1).mean() < _LEAST_COVER:
        raise MirostError(
            f"{path} runs from {bands.centres.min():g} to {bands.centres.max():g} {bands.unit} and "
            f"does not overlap enough of the scene's {like.axis[0]:g} to {like.axis[-1]:g} "
            f"{like.unit}; check the unit of each, or give a library for this sensor's range."
        )
    return result


def _by_order(values: np.ndarray, like: Spectra, path: Path, unit: str) -> np.ndarray:
    """Without wavelengths on both sides, a library must have the scene's very bands."""
    count = like.attributes.get("stored bands", len(like.axis))
    if len(values) == count:
        return values[like.attributes.get("kept", slice(None))]
    lacking = path if unit == "band" else "The scene"
    remedy = "add them to it" if unit == "band" else "give them with --set reader.wavelengths=FILE"
    raise MirostError(
        f"{lacking} has no wavelengths, and the library's {len(values)} bands do not match the "
        f"scene's {count}; {remedy}."
    )


def _check_cover(covered: np.ndarray, values: np.ndarray, names: Sequence[str]) -> None:
    shortest = names[np.isfinite(values).sum(axis=0).argmin()]
    cover = f"The library covers only {covered.sum()} of the scene's {len(covered)} bands"
    if covered.sum() < max(2, _LEAST_COVER * len(covered)):
        raise MirostError(f"{cover}; leave out '{shortest}', which overlaps them least.")
    if not (bright := values[covered].max(axis=0) > 0).all():
        raise MirostError(f"The spectrum '{names[bright.argmin()]}' is nowhere above 0; remove it.")
    if covered.mean() < 0.9:
        warnings.warn(f"{cover}; the others are not used.", MirostWarning, stacklevel=2)
