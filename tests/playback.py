"""MIDI files as somebody else's synthesiser plays them."""

import shutil
import subprocess
from pathlib import Path

import pytest
import soundfile

SOUNDFONT = Path("/usr/share/sounds/sf2/TimGM6mb.sf2")


def synthesise(path, rate, soundfont=SOUNDFONT):
    """One channel, without reverberation or chorus."""
    if not shutil.which("fluidsynth") or not soundfont.exists():
        pytest.skip(f"needs fluidsynth and {soundfont}")
    sound = path.with_suffix(".played.wav")
    options = ["-niq", "-R0", "-C0", f"-r{rate}", "-Ofloat", f"-F{sound}"]
    subprocess.run(["fluidsynth", *options, soundfont, path], check=True, capture_output=True)
    return soundfile.read(sound, dtype="float32")[0].mean(axis=1)
