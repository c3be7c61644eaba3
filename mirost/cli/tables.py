"""Plain tables on standard output."""

from __future__ import annotations

from collections.abc import Sequence

from mirost.cli.console import show
from mirost.errors import printable


def echo_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Print aligned columns. Floats get three decimals."""
    lines = [
        [f"{cell:.3f}" if isinstance(cell, float) else printable(str(cell)) for cell in row]
        for row in (header, *rows)
    ]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        show("  ".join(map(str.ljust, line, widths)).rstrip())
