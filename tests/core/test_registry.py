import os
import subprocess
import sys

import numpy as np
import pytest
from tones import TUNE

import mirost
from mirost.plugins import load_plugins

OUTSIDE = """
import numpy as np
import mirost

class Absolute:
    '''Distance along the axis.'''

    def __init__(self, *, scale: float = 1.0):
        self.scale = scale

    def __call__(self, source, target):
        return self.scale * np.abs(source[:, None] - target)

class Blackman:
    rate, size, hop = 8000, 1024, 128

    def __call__(self, frames):
        values = np.abs(np.fft.rfft(frames * np.blackman(self.size))).T
        return mirost.Spectra(values, np.fft.rfftfreq(self.size, 1 / self.rate), "Hz")

@mirost.hookimpl
def mirost_costs():
    return {"outside-absolute": Absolute}

@mirost.hookimpl
def mirost_frontends():
    return {"outside-blackman": Blackman}
"""
RECIPE = "extends: ost\nfrontend: outside-blackman\ncost: {name: outside-absolute, scale: 1e2}"


def test_an_installed_plugin_serves_a_recipe(tmp_path, song):
    site = tmp_path / "site"
    (metadata := site / "outside-1.0.dist-info").mkdir(parents=True)
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: outside\nVersion: 1.0\n")
    (metadata / "entry_points.txt").write_text("[mirost]\noutside = outside\ngone = no_such\n")
    (site / "outside.py").write_text(OUTSIDE)
    (tmp_path / "mine.yaml").write_text(RECIPE)
    done = subprocess.run(
        [sys.executable, "-m", "mirost", "transcribe", song, "--recipe", "mine.yaml"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(site)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0
    assert done.stderr.count("Warning: The plugin gone is left out") == 1
    assert mirost.evaluate(TUNE, song.with_suffix(".mid"))["onset_recall"] > 0.8


def test_a_file_is_a_plugin_only_when_asked(tmp_path, song, run, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "outside.py").write_text(OUTSIDE)
    (tmp_path / "mine.yaml").write_text(RECIPE)
    assert run("transcribe", song, "--recipe", "mine.yaml").exit_code == 2
    assert run("transcribe", song, "--recipe", "mine.yaml", "--plugin", "outside.py").exit_code == 0
    shown = run("plugins", "outside-absolute", "--plugin", "outside.py").stdout
    assert "Distance along the axis." in shown
    assert shown.split()[-3:] == ["scale", "float", "1.0"]


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("raise SystemExit('no')", "SystemExit"),
        ("def f(:", "SyntaxError"),
        ("x = 1", "no function marked"),
        ("import mirost\n@mirost.hookimpl\ndef mirost_cost(): ...", "did you mean 'mirost_costs'"),
        ("import mirost\n@mirost.hookimpl\ndef mirost_costs(): return 1 / 0", "ZeroDivision"),
        ("import mirost\n@mirost.hookimpl\ndef mirost_costs(): return {'a': 3}", "not a class"),
    ],
)
def test_a_broken_plugin_costs_one_warning(tmp_path, code, cause):
    (path := tmp_path / "broken.py").write_text(code)
    with pytest.warns(mirost.MirostWarning, match=f"broken.py.*{cause}") as caught:
        registry = load_plugins([path])
    assert len(caught) == 1
    assert "harmonic" in registry.offers("cost")


def test_two_plugins_with_one_name_are_both_named(tmp_path):
    paths = [tmp_path / "first.py", tmp_path / "second.py"]
    for path in paths:
        path.write_text(OUTSIDE)
    with pytest.raises(mirost.RecipeError, match=r"first\.py and .*second\.py"):
        load_plugins(paths).find("cost", "outside-absolute")
    assert "outside-absolute" not in load_plugins().offers("cost")


def test_a_function_is_a_stage_with_its_keywords_as_options():
    class Plugin:
        @mirost.hookimpl
        def mirost_costs(self):
            return {
                "signed": lambda source, target, *, sign=1.0: sign * np.add.outer(source, target)
            }

    spectra = mirost.Spectra(np.ones((1, 1)), np.array([440.0]), "Hz")
    recipe = {"extends": "ost", "cost": {"name": "signed", "sign": -1e3}}
    found = mirost.unmix(spectra, recipe=recipe, plugins=[Plugin()])
    assert found.names[found.values.argmax()] == "E7"


def test_a_hook_of_a_later_release_may_be_optional(tmp_path):
    later = "@mirost.hookimpl(optionalhook=True)\ndef mirost_future(since): ...\n"
    (path := tmp_path / "ahead.py").write_text(OUTSIDE + later)
    assert "outside-absolute" in load_plugins([path]).offers("cost")
