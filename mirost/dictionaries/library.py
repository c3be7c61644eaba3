"""Templates from files, on any axis."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from mirost.core.data import Spectra, Templates
from mirost.core.options import checked_options
from mirost.core.resampling import resample
from mirost.errors import MirostError, RecipeError
from mirost.files.table import read_table
from mirost.files.text import cannot_read
from mirost.notes import midi_to_hz, note_number

_TABLES = (".csv", ".tsv", ".txt", ".dat")


@checked_options
class Library:
    """Templates from files, resampled to the input's axis and left at their own scale.

    A table (.csv, .tsv, .txt, .dat) has the axis in its first column, in the input's unit, and a
    template in each other column. A .npy array has a row for each of the input's bins and a column
    for each template. Any other file goes through the recipe's reader and front-end, and gives its
    mean spectrum. Several templates in one table are named by its header, and a single one by the
    file's stem. Negative values count as zero.

    Options:
        files: The files. `--library` sets them.
    """

    def __init__(self, *, files: list[Path]) -> None:
        if not files:
            raise RecipeError("The dictionary 'library' has no files; give them with --library.")
        self.files = files

    def __call__(self, like: Spectra, read: Callable[[Path], Spectra]) -> Templates:
        found: dict[str, np.ndarray] = {}
        for name, template in (one for path in self.files for one in _templates(path, like, read)):
            if name in found:
                raise MirostError(f"The library has two templates named '{name}'; rename one.")
            found[name] = template
        names, values = list(found), np.column_stack(list(found.values()))
        numbers = [midi for name in names if (midi := note_number(name)) is not None]
        notes = like.unit == "Hz" and len(numbers) == len(names)
        return Templates(values, names, midi_to_hz(numbers) if notes else None)


def _templates(
    path: Path, like: Spectra, read: Callable[[Path], Spectra]
) -> Iterator[tuple[str, np.ndarray]]:
    names: list[str] = []
    if path.suffix.lower() in _TABLES:
        spectra, names = _read_columns(path, like.unit)
    elif path.suffix.lower() == ".npy":
        spectra = Spectra(_read_array(path, len(like.axis)), like.axis, like.unit)
    else:
        whole = read(path)
        spectra = Spectra(whole.values.mean(axis=1, keepdims=True), whole.axis, whole.unit)
    if spectra.unit.casefold() != like.unit.casefold():
        raise MirostError(
            f"{path} has its axis in '{spectra.unit}' and the input in '{like.unit}'; convert it."
        )
    if not (np.isfinite(spectra.values).all() and np.isfinite(spectra.axis).all()):
        raise MirostError(f"{path} has values that are not finite; remove those rows.")
    for index, values in enumerate(spectra.values.T):
        name = names[index] if index < len(names) and names[index] else f"{path.stem} {index + 1}"
        name = path.stem if len(spectra) == 1 else name
        template = resample(spectra.axis, values, like.axis).clip(0)
        if not template.any():
            raise MirostError(
                f"The template '{name}' in {path}, from {spectra.axis.min():g} to "
                f"{spectra.axis.max():g}, has no mass on the input's axis, from "
                f"{like.axis.min():g} to {like.axis.max():g} {like.unit}; check its unit and range."
            )
        yield name, template


def _read_columns(path: Path, unit: str) -> tuple[Spectra, list[str]]:
    table = read_table(path)
    if table.width < 2 or len(table.rows) < 2:
        raise MirostError(f"{path} needs two or more rows, each with a position and then values.")
    axis, *columns = (table.column(index) for index in range(table.width))
    if table.header and (stated := re.search(r"[(\[]\s*(.+?)\s*[)\]]$", table.header[0])):
        unit = stated[1]
    return Spectra(np.column_stack(columns), axis, unit), table.header[1:]


def _read_array(path: Path, bins: int) -> np.ndarray:
    try:
        array = np.load(path, mmap_mode="r", allow_pickle=False)
        if (
            array.dtype.kind in "biuf"
            and array.ndim in (1, 2)
            and array.size
            and len(array) == bins
        ):
            return np.array(array, dtype=float).reshape(bins, -1)
    except OSError as error:
        raise cannot_read(path, error) from None
    except (ValueError, EOFError, AttributeError):
        pass
    raise MirostError(f"{path} must be a .npy array of numbers with a row for each of {bins} bins.")
