"""The make-ups of mixtures, known or found."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from mirost.core.data import Activations
from mirost.errors import MirostError
from mirost.mixtures.named_rows import NamedRows

_MIXTURE = ("spectrum", "mixture", "sample", "file")
_LAYERS = ("scale", "amount", "response")
_SYNONYMS = {"molar_share": "amount"}


class Amounts:
    """A table of what mixtures hold, in any one unit.

    It has a row for each component and a column for each mixture, and may have a column "response".
    Or it has a row for each mixture, under the title "mixture" or "sample". Or it is what the
    writer `amounts` saved.
    """

    gives = Activations
    extensions = (".csv", ".tsv", ".txt")

    def __call__(self, path: Path) -> Activations:
        table = NamedRows(path)
        if "component" in table.titles and {"proportion", "amount"} & set(table.titles):
            found = _as_written(table, path)
        elif table.titles and table.titles[0] in (*_MIXTURE, "time"):
            found = _in_rows(table, path)
        else:
            found = _in_columns(table, path)
        for names in (found.names, found.labels or []):
            if len(set(names)) < len(names):
                raise MirostError(f"{path} has '{max(names, key=names.count)}' twice; keep one.")
        return found

    def labels_in(self, path: Path) -> list[str]:
        """The mixtures that a file tells of, which are none if it is another kind of table."""
        try:
            found = self(path)
        except MirostError:
            return []
        is_a_spectrum = all(name.strip("0123456789.,eE+-") == "" for name in found.names)
        return [] if is_a_spectrum else list(found.labels or ())


def _in_rows(table: NamedRows, path: Path) -> Activations:
    columns = table.numeric()
    if not columns or columns[-1] >= len(table.header):
        raise MirostError(f"{path} needs a named column of amounts for each component.")
    values, names = np.array([*map(table.numbers, columns)]), [table.header[n] for n in columns]
    if table.titles[0] == "time":
        return Activations(values, names, times=table.numbers(0))
    return Activations(values, names, labels=table.names(0))


def _in_columns(table: NamedRows, path: Path) -> Activations:
    if len(table.header) < table.width > 2:
        raise MirostError(f"{path} does not say which column is which mixture; add a header.")
    titles = table.titles or ["", ""]
    columns = [n for n in table.numeric() if titles[n] != "response"]
    if not columns:
        raise MirostError(f"{path} has no column of amounts; add one for each mixture.")
    values = np.column_stack([table.numbers(n) for n in columns])
    layers = {}
    if "response" in titles:
        layers["response"] = np.tile(table.numbers(titles.index("response"))[:, None], len(columns))
    labels = [table.header[n] for n in columns] if table.header else [path.stem]
    return Activations(values, table.names(0), labels=labels, layers=layers)


def _as_written(table: NamedRows, path: Path) -> Activations:
    """From a row for each component of each mixture."""
    titles = [_SYNONYMS.get(title, title) for title in table.titles]
    components = table.names(titles.index("component"))
    which = next((titles.index(title) for title in _MIXTURE if title in titles), None)
    mixtures = [path.stem] * len(components) if which is None else table.names(which)
    if len(set(zip(components, mixtures, strict=True))) < len(components):
        raise MirostError(f"{path} has two rows for one component of a mixture; keep one.")
    names, labels = list(dict.fromkeys(components)), list(dict.fromkeys(mixtures))
    places = [*map(names.index, components)], [*map(labels.index, mixtures)]

    def layer(title: str) -> np.ndarray:
        numbers = np.zeros((len(names), len(labels)))
        numbers[places] = table.numbers(titles.index(title))
        return numbers

    layers = {title: layer(title) for title in _LAYERS if title in titles}
    values = layer("proportion" if "proportion" in titles else "amount")
    return Activations(values, names, labels=labels, layers=layers)
