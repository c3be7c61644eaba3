"""The components' spectra, on the mixture's axis."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated

import numpy as np
from annotated_types import Gt

import mirost
from mirost import MirostError, MirostWarning, RecipeError, Spectra, Templates
from mirost_nmr.reader import members

Count = Annotated[float, Gt(0)]

_OTHER_UNIT = 30  # the ratio of two widths; even a benchtop's hertz are 40 times its ppm


class Compounds:
    """One spectrum for each pure component, less its baseline and scaled to an area of 1.

    Options:
        files: The components' spectra, as `--library` gives them, or folders of them.
        protons: How many protons each spectrum shows: a list in the order of the files, or a
            mapping from their names. With these, molar shares are reported too.
    """

    def __init__(
        self, *, files: Sequence[Path] = (), protons: list[Count] | dict[str, Count] | None = None
    ) -> None:
        self.files, self.protons = files, protons

    def __call__(self, like: Spectra, read: Callable[[Path], Spectra]) -> Templates:
        if not self.files:
            raise RecipeError("There are no components; give each one's spectrum with --library.")
        paths = [member for path in self.files for member in self._members(path, like)]
        found = [entry for path in paths for entry in _entries(path, read(path), like)]
        names = [name for name, _, _ in found]
        # Exports from one spectrometer often share a name, and differ by their folders.
        names = [name if names.count(name) == 1 else str(path) for name, path, _ in found]
        if len(set(names)) < len(names):
            raise RecipeError(f"The library has {max(names, key=names.count)} twice; give it once.")
        values = np.column_stack([_template(one, like, path) for _, path, one in found])
        files = [file for _, _, one in found for file in one.attributes.get("files", ())]
        protons = self._counts(names)
        known = {
            "files": files,
            "protons": protons,
            "responses": protons,
            "measure": "area",
            "measured": [_on_the_mixtures_points(one, like) for _, _, one in found],
        }
        return Templates(values, names, attributes=known)

    def _members(self, path: Path, mixture: Spectra) -> list[Path]:
        if (found := members(path)) == [path]:
            return found
        if isinstance(self.protons, list):
            raise RecipeError(
                f"The spectra in {path} have no order for a list of protons; give them by name, as "
                "in dictionary.protons={NAME: 6}."
            )
        # A folder may hold the mixture beside its components.
        inputs = {Path(file).resolve() for file in mixture.attributes.get("files", ())}
        inputs |= {folder for file in inputs for folder in file.parents}
        return [member for member in found if member.resolve() not in inputs] or found

    def _counts(self, names: list[str]) -> np.ndarray | None:
        counts = self.protons
        if counts is None:
            return None
        if len(counts) != len(names) or (isinstance(counts, dict) and set(counts) != set(names)):
            raise RecipeError(
                f"The protons {counts} do not match the components {', '.join(names)}; give one "
                "count for each."
            )
        return np.array([counts[name] for name in names] if isinstance(counts, dict) else counts)


def _entries(path: Path, spectra: Spectra, mixture: Spectra) -> list[tuple[str, Path, Spectra]]:
    """The name, the path and the spectrum of each component in a file."""
    if len(spectra) == 1 or spectra.labels is None:
        return [(spectra.attributes.get("name", path.stem), path, spectra)]
    entries = [(name, path / name, spectra[n : n + 1]) for n, name in enumerate(spectra.labels)]
    # A table may hold the mixture beside its components.
    return [one for one in entries if not np.array_equal(one[2].values, mixture.values)] or entries


def _on_the_mixtures_points(component: Spectra, mixture: Spectra) -> tuple[np.ndarray, np.ndarray]:
    """At its own scale, and only as far as it was measured."""
    axis = mixture.axis[(mixture.axis >= component.axis[0]) & (mixture.axis <= component.axis[-1])]
    return axis, mirost.rebin(component.axis, component.values[:, 0], axis)


def _template(component: Spectra, mixture: Spectra, path: Path) -> np.ndarray:
    if component.unit != mixture.unit:
        raise MirostError(
            f"{path} is in {component.unit} and the mixture in {mixture.unit}; give both in ppm."
        )
    axis, edges = component.axis, mixture.axis[[0, -1]]
    intensity = component.values[:, 0] - mirost.find_baseline(axis, component.values[:, 0])
    whole = np.trapezoid(intensity, axis)
    if whole <= 1e-9 * np.abs(component.values).max() * np.ptp(axis):
        raise MirostError(f"{path} has no peaks above its baseline; check its phase and columns.")
    template = mirost.rebin(axis, intensity, mixture.axis)
    inside = np.trapezoid(template, mixture.axis)
    share = inside / whole
    ranges = f"{path} runs from {axis[0]:g} to {axis[-1]:g}"
    ranges += f" and the mixture from {edges[0]:g} to {edges[-1]:g}"
    widths = np.ptp(axis), np.ptp(edges)
    if share < 0.01 or (share < 0.5 and widths[0] > _OTHER_UNIT * widths[1]):
        raise MirostError(
            f"{ranges}, so its peaks do not overlap the mixture's axis; check that both have the "
            "same unit, ppm, and the same nucleus."
        )
    if widths[1] > _OTHER_UNIT * widths[0] and widths[0] > 1:
        raise MirostError(f"{ranges}, which looks like another unit; give both in ppm.")
    if share < 0.95:
        warnings.warn(
            f"{ranges}, which leaves out {1 - share:.0%} of its area; count only the protons "
            "inside.",
            MirostWarning,
            stacklevel=2,
        )
    return template / inside
