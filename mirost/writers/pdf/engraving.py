"""MusicXML as pictures, by Verovio."""

from __future__ import annotations

import threading
from collections.abc import Mapping
from importlib import resources

from mirost.errors import MirostError

_engraving = threading.Lock()  # Verovio keeps state of its own between toolkits


def engrave_pages(musicxml: str, options: Mapping[str, object]) -> list[str]:
    """Each page as SVG, with no header or footer, under Verovio's `options`."""
    import verovio

    with _engraving:
        verovio.enableLog(verovio.LOG_OFF)
        toolkit = verovio.toolkit(False)
        toolkit.setResourcePath(str(resources.files("verovio") / "data"))
        toolkit.setOptions({"header": "none", "footer": "none", "svgViewBox": True, **options})
        if not toolkit.loadData(musicxml):
            raise MirostError("Verovio cannot engrave these notes; save them as MusicXML instead.")
        return [toolkit.renderToSVG(page + 1) for page in range(toolkit.getPageCount())]
