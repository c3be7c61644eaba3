"""Front-ends: frames of sound to spectra."""

from mirost.core.hooks import Factory, hookimpl
from mirost.frontends.cqt import ConstantQ as ConstantQ
from mirost.frontends.mel import Mel as Mel
from mirost.frontends.pitch import Pitch as Pitch
from mirost.frontends.song import Song as Song
from mirost.frontends.stft import Stft as Stft


@hookimpl
def mirost_frontends() -> dict[str, Factory]:
    return {"stft": Stft, "cqt": ConstantQ, "mel": Mel, "pitch": Pitch, "song": Song}
