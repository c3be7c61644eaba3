"""The tables in the manual's pages. Each lies between `<!-- figures: NAME -->` and `<!-- end -->`.

A table is a list of rows, of which the first is the header. A cell is text, a number, or `KEEP`.
"""

import math
import re
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
PAGES = [CHECKOUT / "README.md", *CHECKOUT.glob("docs/*.md"), *CHECKOUT.glob("plugins/*/README.md")]
KEEP = None  # a cell that was not measured this time, and keeps the page's figure


def figure(value, digits=3):
    """A number as the manual prints it: .912, or nothing if it is not a number."""
    return "" if math.isnan(value) else re.sub(r"^0\.", ".", f"{value:.{digits}f}")


def percent(share):
    return f"{share:.0%}"


def markdown(rows):
    lines = [f"| {' | '.join(row)} |" for row in rows]
    return "\n".join([lines[0], "|---" * len(rows[0]) + "|", *lines[1:]]) + "\n"


def read(name):
    """A table's cells as the page has them, by the row's first cell and then by the header."""
    _, found = _find(name)
    lines = [[cell.strip() for cell in line.split("|")[1:-1]] for line in found[1].splitlines()]
    return {row[0]: dict(zip(lines[0], row, strict=True)) for row in lines[2:]}


def as_text(name, rows):
    """The rows with their numbers printed, and the page's own cells in place of `KEEP`."""

    def text(row, column, cell):
        if cell is KEEP:
            return read(name).get(row[0], {}).get(column, "")
        return figure(cell) if isinstance(cell, float) else str(cell)

    return [[text(row, *pair) for pair in zip(rows[0], row, strict=True)] for row in rows]


def write(name, rows):
    page, found = _find(name)
    before, after = found.string[: found.start(1)], found.string[found.end(1) :]
    page.write_text(before + markdown(rows) + after, encoding="utf-8")


def _find(name):
    # The blank lines around a table are left as they are.
    pattern = rf"<!-- figures: {re.escape(name)} -->\n+((?:\|.*\n)*)\n*<!-- end -->"
    for page in PAGES:
        if found := re.search(pattern, page.read_text(encoding="utf-8")):
            return page, found
    raise LookupError(f"No page has a place for the table '{name}'.")
