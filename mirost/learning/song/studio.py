"""Gathering what songs are made of."""

from __future__ import annotations

from mirost.learning import material
from mirost.learning.plan import Data
from mirost.learning.song.backings import render_bands
from mirost.learning.song.kits import load_kit, render_kits
from mirost.learning.song.scenes import Studio

_LONGEST_TAKE = 16_000  # bytes; longer takes add little, and are slow to read


def gather(data: Data) -> Studio:
    fonts = [font for font in data.soundfonts if not font.stem.startswith(data.hold_out)]
    folders = sorted({path.parent for path in material.files(data, "kits")})
    drums = [drum for folder in folders for drum in load_kit(folder)]
    for font in [*fonts, *material.files(data, "kits", "*.sf2")]:
        drums += render_kits(font, general_midi=font in fonts)
    arrangements = material.files(data, "bands", "*.mid")
    bands = [
        band
        for number, font in enumerate(fonts[: len(arrangements)])
        for band in render_bands(arrangements[number :: len(fonts)], font)
    ]
    takes = material.files(data, "grooves", "*beat*.mid")
    return Studio(
        material.gather(data)[0],
        drums,
        [take for take in takes if take.stat().st_size < _LONGEST_TAKE],
        bands,
        material.files(data, "backings"),
        material.files(data, "guitars"),
    )
