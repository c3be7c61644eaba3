import shutil
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
import pytest
import soundfile
from tones import TUNE, render


@pytest.fixture
def record():
    """Write the tune to a path, `shift` semitones higher and so many times over."""

    def record(path, shift=0, times=1):
        path.parent.mkdir(parents=True, exist_ok=True)
        samples = np.tile(render(TUNE, 16_000, cents=100 * shift), times)
        soundfile.write(path, samples, 16_000, format="FLAC")
        return path

    return record


@pytest.fixture
def start():
    """Start Python in a process group of its own. What still runs after the test is killed."""
    started = []

    def start(*words, **options):
        command = [sys.executable, *map(str, words)]
        options = {"stderr": subprocess.PIPE, "text": True, "start_new_session": True} | options
        started.append(psutil.Popen(command, **options))
        return started[-1]

    yield start
    for process in started:
        with suppress(psutil.NoSuchProcess):
            for one in [*process.children(recursive=True), process]:
                one.kill()
        process.wait()


class Gate:
    """Where the stages of obstacles.py wait."""

    def __init__(self, folder):
        self.folder = folder
        folder.mkdir()

    def options(self, kind):
        plugin = Path(__file__).with_name("obstacles.py")
        return ["--plugin", plugin, "--set", f"{kind}={{name: halting, gate: '{self.folder}'}}"]

    def wait(self, count=1):
        """The processes that have halted, once there are so many."""
        self.until(lambda: len(list(self.folder.iterdir())) >= count)
        return [psutil.Process(int(path.name)) for path in self.folder.iterdir()]

    def open(self):
        shutil.rmtree(self.folder.rename(self.folder.with_name("opened")))

    @staticmethod
    def until(condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.02)


@pytest.fixture
def gate(tmp_path):
    return Gate(tmp_path / "gate")
