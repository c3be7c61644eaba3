import pytest
import soundfile
from browser import running_studio
from tones import RATE, TUNE, render


@pytest.fixture(scope="module")
def server():
    with running_studio() as running:
        yield running


@pytest.fixture(scope="module")
def tune(tmp_path_factory):
    path = tmp_path_factory.mktemp("studio") / "tune.wav"
    soundfile.write(path, render(TUNE), RATE)
    return path
