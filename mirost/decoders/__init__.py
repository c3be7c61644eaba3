"""Decoders: activations to notes."""

import lazy_loader

from mirost.core.hooks import hookimpl

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


@hookimpl
def mirost_decoders() -> dict[str, str]:
    return {
        "onsets": "mirost.decoders:Onsets",
        "rise": "mirost.decoders:Rise",
        "song": "mirost.decoders:Song",
        "melody": "mirost.decoders:Melody",
    }
