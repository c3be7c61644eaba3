"""Refiners: notes to notes."""

import lazy_loader

from mirost.core.hooks import hookimpl

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


@hookimpl
def mirost_refiners() -> dict[str, str]:
    return {
        "bends": "mirost.refiners:Bends",
        "beats": "mirost.refiners:FindBeats",
        "key": "mirost.refiners:FindKey",
        "chords": "mirost.refiners:FindChords",
        "pedal": "mirost.refiners:Pedal",
        "parts": "mirost.refiners:Parts",
        "align": "mirost.refiners:Align",
        "melody": "mirost.refiners:Melody",
        "copyist": "mirost.refiners:Copyist",
        "sections": "mirost.refiners:Sections",
        "transpose": "mirost.refiners:Transpose",
        "instruments": "mirost.refiners:Instruments",
        "strings": "mirost.refiners:Strings",
        "swing": "mirost.refiners:Swing",
        "quantize": "mirost.refiners:Quantize",
        "staves": "mirost.refiners:Staves",
        "voices": "mirost.refiners:Voices",
        "spelling": "mirost.refiners:Spelling",
    }
