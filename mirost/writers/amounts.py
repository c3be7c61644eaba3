"""Activations as a table."""

from __future__ import annotations

import csv
import itertools
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from mirost.core.data import Activations, join
from mirost.core.options import checked_options
from mirost.errors import RecipeError
from mirost.mixtures.make_up import make_up
from mirost.mixtures.ranges import describe
from mirost.writers.table import cell

Row = dict[str, str]

# The layers that are written, with a column for each of their leading rows.
_SHARES = {
    "amount": ["amount"],
    "unexplained": ["unexplained"],
    "interval": ["proportion_low", "proportion_high"],
    "amount_interval": ["amount_low", "amount_high"],
}
_MEASURES = {name: [name] for name in ("shift", "overall_shift", "activation")}
_LAYERS = {"proportion": ["proportion"], "scale": ["scale"], **_SHARES, **_MEASURES}
_OF_ANY_SIZE = {"scale", *_MEASURES}


@checked_options
class Amounts:
    """A row for each component of each mixture, with its proportion and what else was found.

    The frames of a recording, or other samples without names, get a row each instead, with a
    column of activations for each target.

    Options:
        columns: For mixtures, the columns to write and the title of each, as in
            {component: mineral, amount: weight}. By default, all that the unmixer gives.
    """

    takes = Activations
    extensions = (".csv", ".tsv")

    def __init__(self, *, columns: dict[str, str] | None = None) -> None:
        self.columns = columns

    def __call__(self, blocks: Iterator[Activations], path: Path) -> None:
        first = list(itertools.islice(blocks, 2))
        blocks = itertools.chain(first, blocks)
        if first[0].labels is None and sum(map(len, first)) > 1:
            header = ["sample" if first[0].times is None else "time", *map(cell, first[0].names)]
            _write(path, [header], _rows_of_samples(blocks))
            return
        rows = list(_rows_of_components(join(blocks)))
        wanted = self.columns or {name: name for name in rows[0]}
        titles = {name: cell(title) for name, title in wanted.items() if name in rows[0]}
        if not titles:
            raise RecipeError(f"writer.columns names no column; choose from {', '.join(rows[0])}.")
        _write(path, [[row[name] for name in titles] for row in (titles, *rows)])


def _rows_of_samples(blocks: Iterator[Activations]) -> Iterator[list[str]]:
    counter = itertools.count(1)
    for block in blocks:
        for n, values in enumerate(block.values.T.tolist()):
            which = f"{next(counter)}" if block.times is None else f"{block.times[n]:.10g}"
            yield [which, *(f"{value:z.6g}" for value in values)]


def _rows_of_components(found: Activations) -> Iterator[Row]:
    layers, columns = make_up(found), dict[str, np.ndarray]()
    for layer in filter(layers.__contains__, _LAYERS):
        titles = _LAYERS[layer]
        numbers = layers[layer].reshape(len(titles), -1, len(found))
        for_each = np.broadcast_to(numbers, (len(titles), *found.values.shape))
        columns |= dict(zip(titles, for_each, strict=True))
    for sample in range(len(found)):
        shared: Row = {}
        if "unexplained_ranges" in layers:
            ranges = layers["unexplained_ranges"][..., sample]
            shared["unexplained_ranges"] = cell(describe(ranges, found.unit, " and "))
        if found.labels:
            shared["spectrum"] = cell(found.labels[sample])
        if found.times is not None and np.ptp(found.times) > 0:
            shared["time_s"] = f"{found.times[sample] - found.times.min():.10g}"
        for target, name in enumerate(found.names):
            row = {title: _spelt(title, one[target, sample]) for title, one in columns.items()}
            yield {"component": cell(name)} | row | shared


def _spelt(title: str, number: float) -> str:
    return f"{number:z.6g}" if title in _OF_ANY_SIZE else f"{number:z.6f}"


def _write(path: Path, rows: list[list[str]], numbers: Iterable[list[str]] = ()) -> None:
    # Without a byte-order mark, Excel garbles names that are not ASCII.
    encoding = "ascii" if all(text.isascii() for row in rows for text in row) else "utf-8-sig"
    with path.open("w", encoding=encoding, errors="replace", newline="") as file:
        separator = "\t" if path.suffix.lower() == ".tsv" else ","
        csv.writer(file, delimiter=separator, lineterminator="\n").writerows(
            itertools.chain(rows, numbers)
        )
