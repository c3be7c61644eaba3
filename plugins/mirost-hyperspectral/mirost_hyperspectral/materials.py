"""Spectral libraries, on the scene's bands."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated

import numpy as np
from annotated_types import Gt

from mirost import MirostError, RecipeError, Spectra, Templates
from mirost_hyperspectral.classes import by_column, by_name, by_patterns, by_table, matching
from mirost_hyperspectral.cover import check_cover, check_overlap, on_bands, overlaps, widest
from mirost_hyperspectral.formats.contents import Library
from mirost_hyperspectral.formats.libraries import read_folder, read_library

OTHER_SCALE = 30  # no material is so many times as bright as another; percentages are

_HAND_PICKED = 20  # spectra; of more, those that miss the scene's bands are passed over


class Materials:
    """The spectra of one or more libraries, resampled to the scene's bands.

    Bands that not every spectrum covers are left out of the fit.

    Options:
        files: The libraries, as `--library` gives them: files, or folders of them.
        select: The names of the spectra to use, which may have * and ?. By default, all.
        exclude: The names of spectra to leave out, likewise.
        classes: Sum the abundances by class. With true, by the classes that the files state, or
            else by names less their numbers. Or as in {clay: [kaolinite*, illite*]}, or from a
            table of names and classes.
        class_column: The title of the column that has the classes: in the table of `classes`, or
            else in the libraries' own metadata.
        scale: What to divide the libraries by, such as 100 for percentages. By default, a library
            that is stored like the scene's integers gets the scene's scale factor.
    """

    def __init__(
        self,
        *,
        files: Sequence[Path] = (),
        select: list[str] | None = None,
        exclude: list[str] | str | None = None,
        classes: bool | dict[str, list[str] | str] | Path = False,
        class_column: str | None = None,
        scale: Annotated[float, Gt(0)] | None = None,
    ) -> None:
        self.files, self.select, self.classes, self.scale = files, select, classes, scale
        self.exclude = [exclude] if isinstance(exclude, str) else exclude or []
        self.class_column = class_column

    def __call__(self, like: Spectra, read: Callable[[Path], Spectra]) -> Templates:
        if not self.files:
            raise RecipeError(
                "There are no materials; give a spectral library with --library, or find them in "
                "the scene with --set dictionary=endmembers."
            )
        libraries = [
            library
            for path in self.files
            for library in (read_folder(path) if path.is_dir() else [read_library(path)])
        ]
        names = _unique([name for library in libraries for name in library.names])
        chosen = self._chosen(names)
        picky = len(chosen) > _HAND_PICKED or any(path.is_dir() for path in self.files)
        parts = on_bands(libraries, like)
        if not picky or not any(map(overlaps, parts)):
            for library, part in zip(libraries, parts, strict=True):
                check_overlap(library, part, like)
        values = np.hstack(self._on_one_scale(libraries, parts, like))
        if picky:
            chosen = chosen[widest(values[:, chosen], [names[n] for n in chosen])]
        values, used = values[:, chosen], [names[n] for n in chosen]
        covered = np.isfinite(values).all(axis=1)
        check_cover(covered, values, used)
        values[~covered] = 0
        known = {"covered": covered, "files": [file for one in libraries for file in one.files]}
        if not self.classes and not self.class_column:
            return Templates(values, used, attributes=known)
        classes = self._classes(libraries, names, chosen)
        titles = {title: n for n, title in enumerate(dict.fromkeys(classes))}
        rows = np.array([titles[title] for title in classes])
        # This plugin's unmixers fit the single spectra. Any other gets the mean of each class.
        means = np.column_stack([values[:, rows == n].mean(axis=1) for n in titles.values()])
        members = {"spectra": values, "spectra names": used, "classes": rows}
        return Templates(means, list(titles), attributes={**known, **members})

    def _chosen(self, names: list[str]) -> np.ndarray:
        selected = matching(self.select, names) if self.select else range(len(names))
        unwanted = set(matching(self.exclude, names))
        if not (chosen := [n for n in selected if n not in unwanted]):
            raise RecipeError(
                "dictionary.exclude leaves no spectrum; name only those to leave out."
            )
        return np.array(chosen)

    def _classes(self, libraries: list[Library], names: list[str], chosen: np.ndarray) -> list[str]:
        stored = [name for library in libraries for name in library.names]
        if isinstance(self.classes, Path):
            used, as_stored = [names[n] for n in chosen], [stored[n] for n in chosen]
            return by_table(self.classes, used, as_stored, self.class_column)
        if isinstance(self.classes, dict):
            found = by_patterns(self.classes, names)
        else:
            stated = (title for one in libraries for title in self._stated_classes(one))
            found = [title or by_name(name) for title, name in zip(stated, stored, strict=True)]
        return [found[n] for n in chosen]

    def _stated_classes(self, library: Library) -> list[str]:
        if self.class_column:
            return by_column(library, self.class_column)
        return library.classes or [""] * len(library.names)

    def _on_one_scale(
        self, libraries: list[Library], parts: list[np.ndarray], like: Spectra
    ) -> list[np.ndarray]:
        gain, mixed = like.attributes.get("gain", 1), not all(one.calibrated for one in libraries)
        scaled, peaks = [], {}
        for library, part in zip(libraries, parts, strict=True):
            peak = np.fmax.reduce(part, axis=None)
            factor = 1 / (self.scale or 1)
            if library.calibrated and mixed:
                factor = 1
            elif self.scale is None and gain < 1 and peak > gain**-0.5:
                factor = gain
            scaled.append(part * factor)
            if mixed and peak > 0:  # reflectances share a scale, however dark one of them is
                peaks[library.files[-1]] = (max(peak, 0.2) if library.calibrated else peak) * factor
        if peaks and max(peaks.values()) > OTHER_SCALE * min(peaks.values()):
            dark, *_, bright = sorted(peaks, key=peaks.__getitem__)
            raise MirostError(
                f"{bright} reaches {peaks[bright]:g} and {dark} only {peaks[dark]:g}; save them on "
                "one scale, or set dictionary.scale."
            )
        return scaled


def _unique(names: list[str]) -> list[str]:
    """Number the second and later spectra of one name."""
    taken: dict[str, None] = {}
    counts = Counter[str]()
    for name in names:
        numbered = name
        while numbered in taken:
            counts[name] += 1
            numbered = f"{name} {counts[name] + 1}"
        taken[numbered] = None
    return list(taken)
