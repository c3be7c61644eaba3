"""Bringing libraries onto the scene's bands, and what to do about bands that they lack."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from mirost import MirostError, MirostWarning, Spectra
from mirost_hyperspectral.fills import without_fills
from mirost_hyperspectral.formats.contents import Library
from mirost_hyperspectral.resample import to_bands

_LEAST_COVER = 0.1  # of the scene's bands
_BRIGHTEST = 1.5  # a reflectance above this is noise, as where the air lets no sunlight through


def on_bands(libraries: list[Library], like: Spectra) -> list[np.ndarray]:
    """Each library's spectra. Files of one spectrometer are resampled together, which is faster."""
    parts = [without_fills(library.values) for library in libraries]
    _drop_spikes(libraries, parts)
    together: dict[bytes, list[int]] = {}
    for n, library in enumerate(libraries):
        bands, path = library.bands, library.files[-1]
        if "band" in (bands.unit, like.unit):
            parts[n] = _by_order(parts[n], like, path, bands.unit)
        elif bands.unit != like.unit:
            raise MirostError(
                f"{path} is in {bands.unit} and the scene in {like.unit}; give a library in the "
                "scene's unit."
            )
        else:
            together.setdefault(bands.centres.tobytes(), []).append(n)
    for members in together.values():
        centres, values = libraries[members[0]].bands.centres, [parts[n] for n in members]
        found = to_bands(centres, np.hstack(values), like.axis, like.attributes.get("fwhm"))
        ends = np.cumsum([one.shape[1] for one in values])
        for n, part in zip(members, np.hsplit(found, ends[:-1]), strict=True):
            parts[n] = part
    return parts


def _drop_spikes(libraries: list[Library], parts: list[np.ndarray]) -> None:
    spiked = []
    for library, part in zip(libraries, parts, strict=True):
        spikes = np.abs(part) > _BRIGHTEST
        if library.calibrated and 0 < spikes.mean() < 0.5:
            spiked.append((np.abs(part[spikes]).max(), library, np.nanargmax(np.abs(part))))
            part[spikes] = np.nan
    if spiked:
        peak, library, band = max(spiked, key=lambda one: one[0])
        others = f", as in {len(spiked) - 1} more files" if spiked[1:] else ""
        message = (
            f"{library.files[-1]} reaches {peak:.0%} at {library.bands.centres[band]:g} nm; its "
            f"values above {_BRIGHTEST:.0%} are left out as noise{others}."
        )
        warnings.warn(message, MirostWarning, stacklevel=2)


def overlaps(part: np.ndarray) -> bool:
    """Whether a library has enough of the scene's bands to be of use."""
    return bool(np.isfinite(part).any(axis=1).mean() >= _LEAST_COVER)


def check_overlap(library: Library, part: np.ndarray, like: Spectra) -> None:
    """Refuse a library that is of no use for this scene."""
    bands, path = library.bands, library.files[-1]
    if not overlaps(part):
        raise MirostError(
            f"{path} runs from {bands.centres.min():g} to {bands.centres.max():g} {bands.unit} and "
            f"does not overlap enough of the scene's {like.axis[0]:g} to {like.axis[-1]:g} "
            f"{like.unit}; check the unit of each, or give a library for this sensor's range."
        )


def widest(values: np.ndarray, names: Sequence[str]) -> np.ndarray:
    """Which spectra to keep, if together they would share under half of the bands that one has."""
    known = np.isfinite(values)
    order = np.argsort(-known.sum(axis=0), kind="stable")
    shared = np.logical_and.accumulate(known[:, order], axis=1).sum(axis=0)
    if 2 * shared[-1] >= shared[0]:
        return np.sort(order)
    count = 1 + int(np.argmax(np.arange(1, len(order) + 1) * shared * (2 * shared >= shared[0])))
    message = (
        f"{len(order) - count} of the library's {len(order)} spectra, such as "
        f"'{names[order[-1]]}', cover too few of the scene's bands, and are left out."
    )
    warnings.warn(message, MirostWarning, stacklevel=2)
    return np.sort(order[:count])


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


def check_cover(covered: np.ndarray, values: np.ndarray, names: Sequence[str]) -> None:
    """Refuse spectra that share too few bands, and warn if they share few."""
    shortest = names[np.isfinite(values).sum(axis=0).argmin()]
    cover = f"The library covers only {covered.sum()} of the scene's {len(covered)} bands"
    if covered.sum() < max(2, _LEAST_COVER * len(covered)):
        raise MirostError(f"{cover}; leave out '{shortest}', which overlaps them least.")
    if not (bright := values[covered].max(axis=0) > 0).all():
        raise MirostError(f"The spectrum '{names[bright.argmin()]}' is nowhere above 0; remove it.")
    if covered.mean() < 0.9:
        warnings.warn(f"{cover}; the others are not used.", MirostWarning, stacklevel=2)
