import signal
from pathlib import Path

import pytest
import soundfile
from click.testing import CliRunner
from hypothesis import settings
from tones import RATE, TUNE, render

from mirost.cli import cli

settings.register_profile("seeded", derandomize=True, max_examples=30, deadline=None, database=None)
settings.load_profile("seeded")
# A shell's background job ignores Ctrl-C, and so would the commands that tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def cache_folder(tmp_path_factory, monkeypatch):
    """Every test has a cache of its own."""
    home = tmp_path_factory.mktemp("cache")
    monkeypatch.setenv("XDG_CACHE_HOME", str(home))
    monkeypatch.setenv("XDG_STATE_HOME", str(home / "state"))
    monkeypatch.setenv("MIROST_EDITS", str(home / "edits"))
    monkeypatch.delenv("MIROST_CACHE_MB", raising=False)
    return home / "mirost"


@pytest.fixture(scope="session")
def shared_data():
    """The folder of real recordings and other people's files, which the project cannot ship."""
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("needs the evaluation data in ../shared/data")
    return folder


@pytest.fixture
def run():
    """Call the command line in this process. The result has exit_code, stdout and stderr."""
    return lambda *words: CliRunner().invoke(cli, list(map(str, words)), catch_exceptions=False)


@pytest.fixture
def song(tmp_path):
    """A recording of `tones.TUNE`."""
    path = tmp_path / "song.flac"
    soundfile.write(path, render(TUNE), RATE)
    return path
