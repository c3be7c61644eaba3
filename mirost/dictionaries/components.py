"""The pure components of a mixture, from their own spectra."""

from __future__ import annotations

import re
import unicodedata
import warnings
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Annotated, Literal, NamedTuple

import numpy as np
from annotated_types import Gt

from mirost.core.data import Spectra, Templates
from mirost.core.options import checked_options
from mirost.core.resampling import rebin
from mirost.core.sticks import Sticks, stick_width
from mirost.errors import MirostError, MirostWarning, RecipeError
from mirost.mixtures.named_rows import NamedRows, as_name
from mirost.mixtures.tables import tables_in
from mirost.mixtures.widths import peak_width

_OVERLAP = 0.1  # of the narrower axis; with less, the two are in different units
_OTHER_UNIT = 30  # the ratio of two axes' widths


class _Entry(NamedTuple):
    name: str
    path: Path
    spectrum: Spectra
    sticks: Sticks | None


@checked_options
class Components:
    """A spectrum for each pure component, read as the mixture is and left at its own scale.

    A file with one spectrum gives it its name, and a table of several names them in its header.
    If the mixture is among them, it is passed over.

    Options:
        files: The components' spectra, or folders of tables. `--library` sets them.
        responses: The signal that one unit of each component gives, to turn signals into amounts:
            as in {quartz: 3.5, corundum: 1}, or a table of names with a column "response".
        measure: What that signal is: the "scale" of the library's spectrum, or the "area".
    """

    def __init__(
        self,
        *,
        files: Sequence[Path] = (),
        responses: dict[str, Annotated[float, Gt(0)]] | Path | None = None,
        measure: Literal["scale", "area"] = "scale",
    ) -> None:
        self.files, self.responses, self.measure = files, responses, measure

    def __call__(self, like: Spectra, read: Callable[[Path], Spectra]) -> Templates:
        if not self.files:
            raise RecipeError("There are no components; give their spectra with --library.")
        paths = [file for path in self.files for file in _members(path, like)]
        entries = [entry for path in paths for entry in _entries(path, read(path), like)]
        names = _distinct_names(entries)
        measured = [_measured(entry, like) for entry in entries]
        values = np.column_stack([rebin(*one, like.axis).clip(0) for one in measured])
        known = {
            "files": paths,
            "measured": measured,
            "masses": values.sum(axis=0),
            "on sticks": "sticks" in like.attributes,
            "responses": self._responses(names),
            "measure": self.measure,
        }
        return Templates(values, names, attributes=known)

    def _responses(self, names: list[str]) -> np.ndarray | None:
        if self.responses is None:
            return None
        if isinstance(self.responses, Path):
            table = NamedRows(self.responses)
            if "response" not in table.titles and table.width > 2:
                raise MirostError(f"{self.responses} has no column 'response'; name one so.")
            column = table.titles.index("response") if "response" in table.titles else 1
            given = dict(zip(table.names(0), table.numbers(column), strict=True))
        else:
            given = {as_name(name): response for name, response in self.responses.items()}
        if lacking := [name for name in names if not given.get(as_name(name))]:
            raise RecipeError(
                f"dictionary.responses has nothing for '{lacking[0]}'; give each component a "
                "number above 0."
            )
        return np.array([given[as_name(name)] for name in names])


def _members(path: Path, mixture: Spectra) -> list[Path]:
    if not path.is_dir():
        return [path]
    inputs = {Path(file).resolve() for file in mixture.attributes.get("files", ())}
    found = tables_in(path)
    return [file for file in found if file.resolve() not in inputs] or found


def _entries(path: Path, spectra: Spectra, mixture: Spectra) -> Iterator[_Entry]:
    _check_unit(path, spectra.unit, mixture.unit)
    sticks = spectra.attributes.get("sticks", [None] * len(spectra))
    for n in range(len(spectra)):
        name = spectra.labels[n] if spectra.labels else f"{path.stem} {n + 1}"
        if len(spectra) == 1:
            yield _Entry(name if spectra.labels else path.stem, path, spectra, sticks[n])
        elif not np.array_equal(spectra[n : n + 1].values, mixture.values):
            yield _Entry(name, path, spectra[n : n + 1], sticks[n])


def _distinct_names(entries: list[_Entry]) -> list[str]:
    """Exports often share a name, and differ by their folders or their tables."""
    names = [entry.name for entry in entries]
    for n, (name, path, *_) in enumerate(entries):
        if sum(entry.name == name for entry in entries) > 1:
            names[n] = f"{path.parent.name if name == path.stem else path.stem}/{name}"
    if len(set(names)) < len(names):
        raise RecipeError(f"The library has {max(names, key=names.count)} twice; give it once.")
    return names


def _measured(entry: _Entry, mixture: Spectra) -> tuple[np.ndarray, np.ndarray]:
    """A component's axis and intensities. Sticks are drawn as wide as the mixture's peaks."""
    axis, intensity, sticks = entry.spectrum.axis, entry.spectrum.values[:, 0], entry.sticks
    if not np.ptp(intensity) > 0:
        raise MirostError(f"'{entry.name}' in {entry.path} has no peaks; check its columns.")
    if "sticks" in mixture.attributes:
        width = stick_width(mixture.axis)
        if sticks is None and np.diff(axis).min() > width:  # sticks that lie evenly
            sticks = Sticks(axis, intensity)
        if sticks is not None:
            return mixture.axis, sticks.drawn(mixture.axis, width)
    _check_overlap(entry.path, axis, mixture.axis)
    if sticks is None:
        return axis, intensity
    return mixture.axis, sticks.drawn(mixture.axis, peak_width(mixture.axis, mixture.values[:, 0]))


def _check_overlap(path: Path, own: np.ndarray, axis: np.ndarray) -> None:
    shared = min(own[-1], axis[-1]) - max(own[0], axis[0])
    narrower = min(np.ptp(own), np.ptp(axis))
    if shared < _OVERLAP * narrower or np.ptp(own) > _OTHER_UNIT * np.ptp(axis):
        raise MirostError(
            f"{path} runs from {own[0]:g} to {own[-1]:g} and the mixture from {axis[0]:g} to "
            f"{axis[-1]:g}; give both in the same unit and range."
        )


def _check_unit(path: Path, own: str, wanted: str) -> None:
    """Only a warning, since one unit has many spellings: cm-1, 1/cm and cm⁻¹, or s and sec."""
    plain = (unicodedata.normalize("NFKC", unit).lower() for unit in (own, wanted))
    shorter, longer = sorted((re.sub("[^a-zμ]", "", unit) for unit in plain), key=len)
    if not longer.startswith(shorter):
        message = f"{path} is in {own} and the mixture in {wanted}; convert it if these differ."
        warnings.warn(message, MirostWarning, stacklevel=2)
