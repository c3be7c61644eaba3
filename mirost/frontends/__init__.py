"""Front-ends: frames of sound to spectra."""

from mirost.core.hooks import Factory, hookimpl
from mirost.frontends.cqt import ConstantQ
from mirost.frontends.mel import Mel
from mirost.frontends.pitch import Pitch
from mirost.frontends.stft import Stft


@hookimpl
def mirost_frontends() -> dict[str, Factory]:
    return {"stft": Stft, "cqt": ConstantQ, "mel": Mel, "pitch": Pitch}
