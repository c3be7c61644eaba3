"""Telling tables of spectra from the other text that lies beside them."""

from __future__ import annotations

import re
from pathlib import Path

from mirost.errors import MirostError
from mirost.files.text import cannot_read, read_text

EXTENSIONS = (".csv", ".tsv", ".txt", ".dat", ".xy", ".xye", ".asc", ".dpt", ".prn")

_PROSE = re.compile(r"readme|licen[cs]e|\.", re.IGNORECASE)
_NUMBER = r'"?[-+\u2212]?\.?\d[\d.,]*(e[-+]?\d+)?"?'
_POINT = re.compile(
    rf"^[\s,;|]*{_NUMBER}[ \t,;|]+{_NUMBER}([\s,;|]|$)", re.IGNORECASE | re.MULTILINE
)
_LONGEST_ROW = 2000  # characters; a longer one may be a spectrum on its side


def holds_spectra(path: Path) -> bool:
    """Whether a file is a table with a row that starts with two numbers.

    A damaged one counts too, so that its reader says what is wrong with it.
    """
    if path.suffix.lower() not in EXTENSIONS or _PROSE.match(path.name) or path.is_dir():
        return False
    try:
        text = read_text(path)
    except MirostError:
        return True
    lines = text.strip().split("\n", 50)[:50]
    return bool(_POINT.search(text)) or len(lines) < 2 or max(map(len, lines)) > _LONGEST_ROW


def tables_in(folder: Path) -> list[Path]:
    """The tables of spectra that lie directly in a folder."""
    try:
        found = sorted(path for path in folder.iterdir() if holds_spectra(path))
    except OSError as error:
        raise cannot_read(folder, error) from None
    if not found:
        raise MirostError(
            f"{folder} holds no tables of spectra; their names end in {', '.join(EXTENSIONS)}."
        )
    return found
