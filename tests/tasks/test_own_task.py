"""A one-file plugin with a result of its own, through every command."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import soundfile
from tones import RATE, TUNE, render

import mirost
from mirost.testing import check_stage

PLUGIN = Path(__file__).with_name("mood.py")
RECIPE = {"extends": "ost", "decoder": "mood"}
WORDS = ("--plugin", PLUGIN, "--recipe", "ost", "--set", "decoder=mood")
MOODS = {"a": "dark", "b": "dark", "c": "bright", "d": "bright"}


@pytest.fixture
def takes(tmp_path):
    (folder := tmp_path / "takes").mkdir()
    for name, mood in MOODS.items():
        cents = 1200 if mood == "bright" else -1200
        soundfile.write(folder / f"{name}.flac", render(TUNE[:5], cents=cents), RATE)
        (folder / f"{name}.mood").write_text(mood)
    return folder


def written(folder):
    return {path.stem: path.read_text() for path in folder.glob("*.mood")}


@pytest.mark.parametrize("command", ["run", "transcribe"])
@pytest.mark.parametrize("name", ["one.mood", "one.tsv"])
def test_one_file(run, takes, tmp_path, command, name):
    assert run(command, takes / "c.flac", "-o", tmp_path / name, *WORDS).exit_code == 0
    assert (tmp_path / name).read_text() == "bright"


def test_a_users_file_in_the_way_is_kept(run, takes):
    (takes / "a.mood").write_text("mine")
    assert "a.mood.bak" in run("run", takes / "a.flac", *WORDS).stderr
    assert [(takes / name).read_text() for name in ("a.mood", "a.mood.bak")] == ["dark", "mine"]


def test_a_folder_resumes_and_is_scored(run, takes, tmp_path):
    words = ("run", takes, "-o", tmp_path / "out", "-j2", *WORDS)
    assert run(*words).stderr.endswith("4 written.\n")
    assert written(tmp_path / "out") == MOODS
    (tmp_path / "out/b.mood").unlink()
    assert run(*words).stderr.endswith("1 written, 3 up to date.\n")
    (tmp_path / "out/a.mood").write_text("bright")
    scored = run("evaluate", takes, tmp_path / "out", "--plugin", PLUGIN, "--json")
    assert json.loads(scored.stdout)["mean"] == {"accuracy": 0.75}


def test_tune_finds_the_labels_and_the_evaluator(run, takes):
    tuned = run("tune", takes, *WORDS, "--grid", "decoder.border=20,66", "--json")
    best, worst = json.loads(tuned.stdout)["results"]
    assert best["settings"] == {"decoder.border": 66}
    assert (best["test"], worst["test"]) == ({"accuracy": 1}, {"accuracy": 0.5})


def test_convert_asks_the_writer_for_the_type(run, tmp_path):
    (table := tmp_path / "x.tsv").write_text("dark")
    assert run("convert", table, "-o", tmp_path / "x.mood", "--plugin", PLUGIN).exit_code == 0
    assert written(tmp_path) == {"x": "dark"}
    refused = run("convert", tmp_path / "x.mood", "-o", tmp_path / "x.mid", "--plugin", PLUGIN)
    assert refused.exit_code == 2 and "no writer of mood" in refused.stderr


def test_the_library_gives_results_of_one_class_at_every_call(takes, tmp_path):
    one = mirost.run(takes / "a.flac", RECIPE, plugins=[PLUGIN])
    assert one == mirost.load(takes / "a.mood", plugins=[PLUGIN])
    assert mirost.evaluate(takes / "a.mood", one, plugins=[PLUGIN]) == {"accuracy": 1}
    found = mirost.run(takes, RECIPE, plugins=[PLUGIN], jobs=1)
    assert {path.stem: mood.name for path, mood in found.items()} == MOODS
    paths = mirost.run(takes, RECIPE, plugins=[PLUGIN], output=tmp_path / "out", jobs=1)
    assert {source.stem: path.read_text() for source, path in paths.items()} == MOODS


def test_a_plugin_that_is_imported_or_edited_is_run_once_for_each_state(tmp_path, monkeypatch):
    path = Path(shutil.copy(PLUGIN, tmp_path / "my_mood.py"))
    (saved := tmp_path / "x.mood").write_text("dark")
    monkeypatch.syspath_prepend(tmp_path)
    import my_mood

    assert mirost.load(saved, plugins=[path]) == my_mood.Mood("dark")
    path.write_text(path.read_text().replace('"utf-8")', '"utf-8").upper()'))
    assert mirost.load(saved, plugins=[path]).name == "DARK"


def test_a_plugin_adds_a_format_of_notes(run, tmp_path):
    (tune := tmp_path / "tune.letters").write_text("ceg")
    assert run("convert", tune, "--plugin", PLUGIN).exit_code == 0
    assert mirost.read_notes(tmp_path / "tune.mid").midi.tolist() == [60, 64, 67]
    scored = run("evaluate", tune, tmp_path / "tune.mid", "--plugin", PLUGIN, "--json")
    assert json.loads(scored.stdout)["mean"]["onset_f1"] == 1


@pytest.mark.parametrize("kind", ["decoder", "writer", "loader", "evaluator"])
def test_its_stages_keep_their_contracts(kind):
    check_stage(kind, "mood", recipe=RECIPE, plugins=[PLUGIN])


def test_a_plugin_keeps_a_name_that_mirost_took_later(song, tmp_path):
    (path := tmp_path / "old.py").write_text(
        PLUGIN.read_text().replace('"mood": Sav', '"beats": Sav')
    )
    mood = mirost.run(song, RECIPE, plugins=[path])
    mirost.save(mood, tmp_path / "x.mood", recipe={"writer": "beats"}, plugins=[path])
    assert written(tmp_path) == {"x": mood.name}


def test_the_core_the_batches_and_tune_import_nothing_about_notes():
    code = """if True:
        import importlib, pkgutil, sys
        for package in map(importlib.import_module, sys.argv[1:]):
            for module in pkgutil.walk_packages(package.__path__, package.__name__ + "."):
                importlib.import_module(module.name)
        print(*sys.modules)
    """
    packages = ("mirost.core", "mirost.batch", "mirost.comparing")
    loaded = subprocess.check_output([sys.executable, "-c", code, *packages], text=True).split()
    assert "mirost.comparing.trial" in loaded and "mirost.notes" not in loaded
