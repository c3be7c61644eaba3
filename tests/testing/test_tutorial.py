"""The researcher's notebook and the page on plugins, followed to the letter."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from tones import TUNE

import mirost

TUTORIAL = Path(__file__).parents[2] / "docs" / "plugins.md"
NOTEBOOK = Path(__file__).parents[2] / "examples" / "experiment.ipynb"
PATH = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])


def test_from_one_file_to_an_installed_package(song, tmp_path):
    mirost.save(TUNE, tmp_path / "song.tsv")
    commands, python = [], []
    for language, code in re.findall(r"```(\w+)\n(.*?)```", TUTORIAL.read_text(), re.DOTALL):
        if named := re.match(r"# (\S+\.\w+)\n", code):
            (tmp_path / named[1]).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / named[1]).write_text(code)
        if not (named and "/" in named[1]):  # the package's files run once it is installed
            {"sh": commands, "python": python}.get(language, []).append(code)
    site = str(tmp_path / "site")
    environment = os.environ | {
        "PATH": PATH,
        "PYTHONPATH": os.pathsep.join([site, str(TUTORIAL.parents[1])]),
        # Install into a scratch folder, offline. pip reads "0" here as "no isolation".
        **{"PIP_TARGET": site, "PIP_NO_DEPS": "1", "PIP_NO_INDEX": "1"},
        "PIP_NO_BUILD_ISOLATION": "0",
    }

    def run(*words):
        done = subprocess.run(words, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    printed = run(sys.executable, "-c", "\n".join(python))
    assert "must give a row for each source and a column for each target, but gave" in printed
    printed = run("bash", "-ec", "\n".join(commands))
    assert "1 passed" in printed and "The distance to a note's nearest octave" in printed
    assert (tmp_path / "pyin.musicxml").read_text().count("<pitch>") >= 5
    first, second = (mirost.read_notes(tmp_path / name) for name in ("first.tsv", "second.tsv"))
    assert first == second
    assert sorted(mirost.read_notes(tmp_path / "higher.mid").midi) == sorted(first.midi + 5)
    assert mirost.evaluate(TUNE, first)["onset_recall"] > 0.8


def test_the_notebook(tmp_path):
    pytest.importorskip("torch")
    shutil.copy(NOTEBOOK, tmp_path)
    environment = os.environ | {"PATH": PATH, "IPYTHONDIR": str(tmp_path / ".ipython")}
    command = [sys.executable, "-m", "IPython", "-c", f"%run {NOTEBOOK.name}"]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    compared = re.findall(r"^([\d.]+) ost .*frontend", done.stdout, re.MULTILINE)
    assert len(compared) == 8 and max(map(float, compared)) > 0.7
    assert float(re.search(r"Trained: ([\d.]+)", done.stdout)[1]) > 0.7
    assert (tmp_path / "unheard.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "found" / "3.scale").read_text() == "3"
    assert re.search(r"mean +1.000", done.stdout)
