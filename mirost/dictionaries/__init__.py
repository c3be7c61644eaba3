"""Dictionaries: the targets, and what each looks like."""

import lazy_loader

from mirost.core.hooks import hookimpl

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


@hookimpl
def mirost_dictionaries() -> dict[str, str]:
    return {
        "dirac": "mirost.dictionaries:Dirac",
        "harmonic": "mirost.dictionaries:Harmonic",
        "library": "mirost.dictionaries:Library",
        "recordings": "mirost.dictionaries:Recordings",
        "components": "mirost.dictionaries:Components",
    }
