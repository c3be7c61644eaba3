"""Choosing among a library's spectra by name, and gathering them into classes."""

from __future__ import annotations

import csv
import re
import unicodedata
from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase
from pathlib import Path

import mirost
from mirost import MirostError, RecipeError
from mirost_hyperspectral.formats.contents import Library


def matching(patterns: Sequence[str], names: Sequence[str]) -> list[int]:
    """The places of the names that are given in full, or with * and ? in any case."""
    places = {name: n for n, name in enumerate(names)}
    found: list[int] = []
    for pattern in patterns:
        wild = _plain(pattern).lower().replace("[", "[[]")
        if pattern in places:
            found.append(places[pattern])
        elif like := [n for n, name in enumerate(names) if fnmatchcase(_plain(name).lower(), wild)]:
            found += like
        else:
            raise RecipeError(
                f"The library has no '{pattern}'; select from {', '.join(names)[:300]}."
            )
    return list(dict.fromkeys(found))


def by_name(name: str) -> str:
    """A name without the number of its sample, as in "soil 2" or "leaf_003"."""
    return re.sub(r"(?<=\S)([\s_.#-]+\d+)+$|(?<=[^\W\d_]{3})\d+$", "", name)


def by_patterns(classes: Mapping[str, list[str] | str], names: Sequence[str]) -> list[str]:
    """Each spectrum's class. One that is in none is a class of its own."""
    found: dict[int, str] = {}
    for title, patterns in classes.items():
        for n in matching([patterns] if isinstance(patterns, str) else patterns, names):
            if found.setdefault(n, title) != title:
                raise RecipeError(
                    f"'{names[n]}' is in the classes '{found[n]}' and '{title}'; keep it in one."
                )
    return [found.get(n, name) for n, name in enumerate(names)]


def by_table(
    path: Path, names: Sequence[str], stored: Sequence[str], heading: str | None = None
) -> list[str]:
    """From names in the first column, and classes in the second or under a `heading` or "class".

    `stored` are the names as the library has them, before equal ones were numbered.
    """
    lines = _plain(mirost.read_text(path)).split("\n")
    names, stored = [*map(_plain, names)], [*map(_plain, stored)]
    separator = max("\t;,|", key=lambda one: sum(one in line for line in lines))
    try:
        rows = [[cell.strip() for cell in row] for row in csv.reader(lines, delimiter=separator)]
    except csv.Error as error:
        raise MirostError(f"{path} is not a table ({error}); save it as CSV.") from None
    # A table that was not typed from the sheet's corner has empty columns before it.
    margin = min((next(n for n, c in enumerate(row) if c) for row in rows if any(row)), default=0)
    rows = [row[margin:] for row in rows]
    wanted = _plain(heading or "class").lower()
    headed = [n for row in rows[:10] for n, cell in enumerate(row) if cell.lower() == wanted]
    if heading and not headed:
        raise _no_column(path, heading, next((row for row in rows if any(row[1:])), []))
    column = headed[0] if headed else 1
    table: dict[str, str] = {}
    for line, row in enumerate(rows, 1):
        if len(row) > max(column, 1) and (title := row[column]):
            name = row[0 if column else 1]
            if table.setdefault(name, title) != title and name in stored:
                raise MirostError(f"{path}, line {line}, gives '{name}' a second class; keep one.")
    found = [table.get(name) or table.get(old, "") for name, old in zip(names, stored, strict=True)]
    if "" in found:
        raise MirostError(
            f"{path} has no class for '{names[found.index('')]}'; give each spectrum a row with "
            "its name and its class."
        )
    return found


def by_column(library: Library, heading: str) -> list[str]:
    """From the library's own metadata, or from the table that lies beside a .sli."""
    for title, values in library.metadata.items():
        if _plain(title).lower() == _plain(heading).lower():
            return values
    path = library.files[-1]
    if path.suffix.lower() == ".sli" and (table := path.with_suffix(".csv")).is_file():
        return by_table(table, library.names, library.names, heading)
    raise _no_column(path, heading, list(library.metadata))


def _no_column(path: Path, heading: str, titles: Sequence[str]) -> RecipeError:
    remedy = (
        f"choose from {', '.join(titles)[:600]}" if titles else "give dictionary.classes a table"
    )
    return RecipeError(f"{path} has no column '{heading}'; {remedy}.")


def _plain(text: str) -> str:
    """A Mac spells accents apart from their letters, in files' names above all."""
    return unicodedata.normalize("NFC", text)
