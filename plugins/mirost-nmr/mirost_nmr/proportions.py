"""The result as a table."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from mirost import Activations, RecipeError

_LAYERS = {"molar": "molar_share", "shift": "shift_ppm", "unexplained": "unexplained"}


class Proportions:
    """A row for each component of one mixture, with its proportion and what else was found."""

    takes = Activations
    extensions = (".csv", ".tsv")

    def __call__(self, blocks: Iterator[Activations], path: Path) -> None:
        result = only_mixture(blocks, path)
        columns = {"proportion": result.values}
        columns |= {
            title: result.layers[key] for key, title in _LAYERS.items() if key in result.layers
        }
        numbers = np.hstack(np.broadcast_arrays(*columns.values()))
        # Without a byte-order mark, Excel garbles names that are not ASCII.
        encoding = "ascii" if "".join(result.names).isascii() else "utf-8-sig"
        with path.open("w", encoding=encoding, errors="replace", newline="") as file:
            separator = "\t" if path.suffix.lower() == ".tsv" else ","
            table = csv.writer(file, delimiter=separator, lineterminator="\n")
            table.writerow(["component", *columns])
            for name, row in zip(result.names, numbers, strict=True):
                table.writerow([_as_text(name), *(f"{number:z.6f}" for number in row)])


def only_mixture(blocks: Iterator[Activations], path: Path) -> Activations:
    """The result, if it is that of a single spectrum."""
    result = next(blocks)
    if len(result) > 1 or next(blocks, None) is not None:
        raise RecipeError(
            f"A '{path.suffix}' file holds the result for one spectrum, and the input has many; "
            "write to '.h5'."
        )
    return result


def _as_text(name: str) -> str:
    """Keep a spreadsheet from taking a name such as "-pinene" for a formula."""
    return f"'{name}" if name.startswith(("=", "+", "-", "@", "\t", "\r")) else name
