"""A score's systems as pictures, by Verovio."""

from __future__ import annotations

import re
import threading
from importlib import resources
from typing import NamedTuple

from mirost.errors import MirostError

_SCALE = 0.36  # pixels for each of Verovio's units, which gives staves of 26 pixels

_engraving = threading.Lock()  # Verovio keeps state of its own between toolkits


class System(NamedTuple):
    """A line of the score, and the place of its first bar among all of them, from 0."""

    bar: int
    svg: str


def engrave(musicxml: str, pixels: float) -> list[System]:
    """The systems of a score that is so many pixels wide."""
    try:
        import verovio
    except ImportError:
        raise MirostError("The score needs Verovio; run: pip install 'mirost[studio]'") from None
    margins = {"pageMarginTop": 24, "pageMarginBottom": 24, "pageMarginRight": 24}
    page = {"pageWidth": round(pixels / _SCALE), "systemMaxPerPage": 1, "adjustPageHeight": True}
    with _engraving:
        verovio.enableLog(verovio.LOG_OFF)
        toolkit = verovio.toolkit(False)
        toolkit.setResourcePath(str(resources.files("verovio") / "data"))
        toolkit.setOptions(
            page | margins | {"header": "none", "footer": "none", "svgViewBox": True}
        )
        if not toolkit.loadData(musicxml):
            raise MirostError(
                "Verovio cannot engrave these notes; export them as MusicXML instead."
            )
        pictures = [toolkit.renderToSVG(page + 1) for page in range(toolkit.getPageCount())]
    systems, bars = [], 0
    for svg in pictures:
        systems.append(System(bars, svg))
        bars += len(re.findall(r'<g [^>]*class="measure"', svg))
    return systems
