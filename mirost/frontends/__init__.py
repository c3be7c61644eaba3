"""Front-ends: frames of sound to spectra."""

import lazy_loader

from mirost.core.hooks import hookimpl

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


@hookimpl
def mirost_frontends() -> dict[str, str]:
    return {
        "stft": "mirost.frontends:Stft",
        "cqt": "mirost.frontends:ConstantQ",
        "vqt": "mirost.frontends:VariableQ",
        "harmonic": "mirost.frontends:Harmonic",
        "mel": "mirost.frontends:Mel",
        "pitch": "mirost.frontends:Pitch",
        "song": "mirost.frontends:Song",
    }
