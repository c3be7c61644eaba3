"""Installing other transcribers into an environment of their own, and calling them."""

import subprocess
import sys
import venv

# Basic Pitch would bring TensorFlow, on which it is slower than on onnxruntime.
LIBRARIES = [
    *("onnxruntime", "librosa", "mir_eval", "pretty_midi", "resampy", "setuptools<80"),
    *("torch==2.13.0", "loguru", "nnaudio", "omegaconf", "symusic", "typer"),
]
PEERS = ["basic-pitch==0.4.0", "harmonica-amt==0.3.0"]


def install(folder, *commands):
    """Make a virtual environment, run each of pip's `commands` in it, and return its scripts."""
    if not folder.exists():
        venv.create(folder, with_pip=True)
    for command in commands:
        pip = [folder / "bin" / "pip", "install", "--quiet", *command]
        subprocess.run(pip, check=True, stdout=sys.stderr)
    return folder / "bin"


def install_peers(folder):
    return install(folder, LIBRARIES, ["--no-deps", "--ignore-requires-python", *PEERS])
