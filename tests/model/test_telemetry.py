"""onnxruntime must find its telemetry switched off at the moment when it is imported."""

import os
import subprocess
import sys

import pytest

STAND_IN = """
import os, pathlib
seen = os.environ.get("ORT_DISABLE_TELEMETRY", "unset")
pathlib.Path(__file__).with_name("seen").write_text(seen)
raise ImportError("only a stand-in")
"""
ROADS = {
    "command": ["-m", "mirost", "transcribe", "song.wav"],
    "workers": ["-m", "mirost", "transcribe", "song.wav", "again.wav", "-o", "out", "-j", "2"],
    "library": ["-c", "import mirost; mirost.transcribe('song.wav')"],
    "training": ["-c", "import mirost.learning.plan, onnxruntime"],
}


@pytest.mark.parametrize(("road", "users"), [*((road, None) for road in ROADS), ("library", "0")])
def test_telemetry_is_off_unless_the_user_chose(song, tmp_path, road, users):
    (folder := tmp_path / "run").mkdir()
    (folder / "onnxruntime.py").write_text(STAND_IN)
    for name in ("song.wav", "again.wav"):
        (folder / name).write_bytes(song.read_bytes())
    settings = {name: one for name, one in os.environ.items() if name != "ORT_DISABLE_TELEMETRY"}
    settings["PYTHONPATH"] = os.pathsep.join([str(folder), *sys.path])
    if users:
        settings["ORT_DISABLE_TELEMETRY"] = users
    subprocess.run([sys.executable, *ROADS[road]], cwd=folder, env=settings, capture_output=True)
    assert (folder / "seen").read_text() == (users or "1")
