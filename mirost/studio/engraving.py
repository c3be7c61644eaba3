"""A score's systems as pictures, by Verovio."""

from __future__ import annotations

import importlib.util
import re
from typing import NamedTuple

from mirost.errors import MirostError
from mirost.writers.pdf.engraving import engrave_pages

_SCALE = 0.36  # pixels for each of Verovio's units, which gives staves of 26 pixels


class System(NamedTuple):
    """A line of the score, and the place of its first bar among all of them, from 0."""

    bar: int
    svg: str


def engrave(musicxml: str, pixels: float) -> list[System]:
    """The systems of a score that is so many pixels wide."""
    if not importlib.util.find_spec("verovio"):
        raise MirostError("The score needs Verovio; run: pip install 'mirost[studio]'")
    margins = {"pageMarginTop": 24, "pageMarginBottom": 24, "pageMarginRight": 24}
    page = {"pageWidth": round(pixels / _SCALE), "systemMaxPerPage": 1, "adjustPageHeight": True}
    pictures = engrave_pages(musicxml, page | margins)
    systems, bars = [], 0
    for svg in pictures:
        systems.append(System(bars, svg))
        bars += len(re.findall(r'<g [^>]*class="measure"', svg))
    return systems
