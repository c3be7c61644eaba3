"""The result as a table."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from mirost import Activations, RecipeError
from mirost_nmr.diagnosis import describe

# The layers that are written, with a column for each of their leading rows.
_LAYERS = {
    "molar": ["molar_share"],
    "shift": ["shift_ppm"],
    "unexplained": ["unexplained"],
    "interval": ["proportion_low", "proportion_high"],
    "molar_interval": ["molar_low", "molar_high"],
    "overall_shift": ["overall_shift_ppm"],
}


class Proportions:
    """A row for each component of each mixture, with its proportion and what else was found."""

    takes = Activations
    extensions = (".csv", ".tsv")

    def __call__(self, blocks: Iterator[Activations], path: Path) -> None:
        results = mixtures(blocks, path)
        times = elapsed(results)
        rows = []
        for number, result in enumerate(results):
            which = {}
            if len(results) > 1:
                which["spectrum"] = _as_text(label(result))
                if times is not None:
                    which["time_s"] = f"{times[number]:.10g}"
            rows += [which | row for row in _rows(result)]
        # Without a byte-order mark, Excel garbles names that are not ASCII.
        plain = all(cell.isascii() for row in rows for cell in row.values())
        encoding = "ascii" if plain else "utf-8-sig"
        with path.open("w", encoding=encoding, errors="replace", newline="") as file:
            separator = "\t" if path.suffix.lower() == ".tsv" else ","
            table = csv.DictWriter(file, list(rows[0]), delimiter=separator, lineterminator="\n")
            table.writeheader()
            table.writerows(rows)


def mixtures(blocks: Iterator[Activations], path: Path) -> list[Activations]:
    """The result for each spectrum, if there is just one or they are a series."""
    results: list[Activations] = []
    for block in blocks:
        if block.labels is None and len(results) + len(block) > 1:
            raise RecipeError(
                f"A '{path.suffix}' file holds the result for one spectrum or a series of named "
                "ones, and the input has many without names; write to '.h5'."
            )
        results += [block[n : n + 1] for n in range(len(block))]
    return results


def label(result: Activations) -> str:
    """The name of a result's spectrum."""
    return result.labels[0] if result.labels else ""


def elapsed(results: list[Activations]) -> np.ndarray | None:
    """Each spectrum's seconds since the earliest, if they were taken at known, different times."""
    times = np.array([np.nan if one.times is None else one.times[0] for one in results])
    return times - times.min() if np.ptp(times) > 0 else None


def _rows(result: Activations) -> Iterator[dict[str, str]]:
    columns = {"proportion": result.values[:, 0]}
    for layer, titles in _LAYERS.items():
        if layer in result.layers:
            numbers = result.layers[layer].reshape(len(titles), -1)
            shape = len(titles), len(result.names)
            columns |= dict(zip(titles, np.broadcast_to(numbers, shape), strict=True))
    for n, name in enumerate(result.names):
        row = {"component": _as_text(name)}
        row |= {title: f"{column[n]:z.6f}" for title, column in columns.items()}
        if (ranges := result.layers.get("unexplained_ranges")) is not None:
            row["unexplained_ranges"] = _as_text(describe(ranges[..., 0], " and "))
        yield row


def _as_text(name: str) -> str:
    """Keep a spreadsheet from taking a name such as "-pinene" for a formula."""
    return f"'{name}" if name.startswith(("=", "+", "-", "@", "\t", "\r")) else name
