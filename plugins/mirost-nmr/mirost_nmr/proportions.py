"""The result as a table."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from pathlib import Path

import mirost
from mirost import Activations
from mirost_nmr.layers import for_mirost

_OF_A_SERIES = {"spectrum": "spectrum", "time_s": "time_s"}
_COLUMNS = {
    "component": "component",
    "proportion": "proportion",
    "amount": "molar_share",
    "shift": "shift_ppm",
    "unexplained": "unexplained",
    "proportion_low": "proportion_low",
    "proportion_high": "proportion_high",
    "amount_low": "molar_low",
    "amount_high": "molar_high",
    "overall_shift": "overall_shift_ppm",
    "unexplained_ranges": "unexplained_ranges",
}


class Proportions:
    """A row for each component of each mixture, with its proportion and what else was found."""

    takes = Activations
    extensions = (".csv", ".tsv")

    def __call__(self, blocks: Iterator[Activations], path: Path) -> None:
        first = next(blocks)
        columns = _OF_A_SERIES | _COLUMNS if len(first) > 1 else _COLUMNS
        # A recipe of another field that names no writer comes here too.
        writer = mirost.writers.Amounts(columns=columns if first.unit == "ppm" else None)
        writer(map(for_mirost, itertools.chain([first], blocks)), path)
