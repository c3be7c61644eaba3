"""Several measurements as one input, such as the steps of a reaction."""

from __future__ import annotations

import itertools
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from mirost.core.data import Spectra, join
from mirost.core.pipeline import Pipeline
from mirost.core.resampling import resample
from mirost.core.sticks import axis_for, drawn
from mirost.errors import MirostError, RecipeError

MAX_VALUES = 1 << 26

_OF_THE_AXIS = ("axis", "falling")  # the attributes with its title and its direction
_NUMBER = re.compile(r"(\d+(?:\.\d+)?)")


def series(measurements: Iterable[tuple[Path, Spectra]]) -> Spectra:
    """Put the spectra of several files side by side, on the part of the first's axis that all have.

    Files whose paths differ only in numbers go in the order of these, so that 2 comes before 10.
    Spectra without labels, or whose labels clash, are named after their files. Times are kept if
    all have them. Lists of sticks are drawn anew, on an axis that holds them all.
    """
    parts, size = [], 0
    for path, spectra in measurements:
        parts.append((path, spectra))
        if (size := size + len(parts[0][1].axis) * len(spectra)) > MAX_VALUES:
            raise MirostError(
                f"With {path}, the series is over the limit of {MAX_VALUES:,} values; split it."
            )
    if not parts:
        raise RecipeError("The series has no files; give at least one.")
    if len({_NUMBER.sub("0", str(path)) for path, _ in parts}) == 1:
        parts.sort(key=lambda part: [float(number) for number in _NUMBER.findall(str(part[0]))])
    first = parts[0][1]
    known = {name: first.attributes[name] for name in _OF_THE_AXIS if name in first.attributes}
    if all("sticks" in one.attributes for _, one in parts):
        known["sticks"] = [sticks for _, one in parts for sticks in one.attributes["sticks"]]
        axis = axis_for(known["sticks"])
        columns = list(drawn(known["sticks"], axis).T)
    else:
        axis = _shared_axis(parts)
        columns = [resample(one.axis, column, axis) for _, one in parts for column in one.values.T]
    times = None
    if len(timed := [one.times for _, one in parts if one.times is not None]) == len(parts):
        times = np.concatenate(timed)
    files = [file for path, one in parts for file in (path, *one.attributes.get("files", ()))]
    return Spectra(
        np.column_stack(columns),
        axis,
        first.unit,
        times=times,
        labels=_labels(parts),
        attributes={**known, "files": files, "samples": len(columns)},
    )


def read_series(
    pipeline: Pipeline, paths: Sequence[Path], interval: float | None = None
) -> Spectra:
    """The files as one `series`, with its spectra `interval` seconds apart if that is given."""
    if interval is not None and not 0 < interval < np.inf:
        raise RecipeError(f"The interval cannot be {interval}; give a number of seconds above 0.")

    def measured(path: Path) -> Iterator[Spectra]:
        for number, block in enumerate(pipeline.spectra(path)):
            if block.labels is None and (number or len(block) > 1):
                raise RecipeError(
                    f"{path} holds many frames or pixels, and a series is made of single spectra; "
                    "unmix each such file by itself."
                )
            yield block

    whole = series((path, join(measured(path))) for path in paths)
    return replace(whole, times=interval * np.arange(len(whole))) if interval else whole


def _shared_axis(parts: Sequence[tuple[Path, Spectra]]) -> np.ndarray:
    (start, first), shared = parts[0], parts[0][1].axis
    for path, one in parts[1:]:
        low, high = one.axis.min(), one.axis.max()
        shared = shared[(shared >= low) & (shared <= high)]
        widest = max(high - low, np.ptp(first.axis))
        units = {one.unit, first.unit} - {""}
        if len(units) > 1 or not len(shared) or np.ptp(shared) < widest / 3:
            raise MirostError(
                f"{path} runs from {low:g} to {high:g} {one.unit} and {start} from "
                f"{first.axis.min():g} to {first.axis.max():g} {first.unit}, so they are no "
                "series; give only spectra of one kind."
            )
    return shared


def _labels(parts: Sequence[tuple[Path, Spectra]]) -> list[str]:
    own = [(path, label) for path, one in parts for label in one.labels or [path.stem] * len(one)]
    labels = [label for _, label in own]
    if len(set(labels)) == len(labels):
        return labels
    places = [Path(os.path.abspath(path)) for path, _ in own]
    levels = zip(*(place.parent.parts for place in places), strict=False)
    shared = len(list(itertools.takewhile(lambda names: len(set(names)) == 1, levels)))
    # What tells the files apart is a folder above them, or their extension.
    files = ["/".join(place.parts[shared:]) for place in places]
    return [
        file if files.count(file) == 1 else f"{file}/{label}"
        for file, label in zip(files, labels, strict=True)
    ]
