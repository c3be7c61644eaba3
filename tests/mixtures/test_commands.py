"""The commands on mixtures, beginning with the walk through docs/first-mixture.md."""

import csv
import json
import re
import shlex
import shutil
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import mirost
from mirost.core.output import writers_by_extension
from mirost.core.recipe import Recipe
from mirost.core.registry import Registry

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def examples(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "examples" / "raman", tmp_path / "raman"))


def column(path, title):
    return [row[title] for row in csv.DictReader(Path(path).read_text("utf-8-sig").splitlines())]


def test_the_walk_through_the_docs(run):
    page = (ROOT / "docs" / "first-mixture.md").read_text()
    blocks = re.findall(r"^```(\w+)\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
    Path("rooted.py").write_text(dict(blocks)["python"])
    script = "".join(text for language, text in blocks if language == "sh").replace("\\\n", "")
    printed = []
    for line in script.splitlines():
        done = run(*shlex.split(line)[1:], *["-j1"] * ("tune" in line))
        assert done.exit_code == 0 and "Warning" not in done.stderr, line
        printed += done.stdout.splitlines()
    assert np.array(column("found.csv", "amount"), float) == pytest.approx(
        [0.5, 0.3, 0.2], abs=0.01
    )
    assert Path("fit.png").read_bytes().startswith(b"\x89PNG")
    errors = {row[1]: float(row[3]) for row in map(str.split, printed) if row[0] == "peaks"}
    assert errors.pop("unmixer=least_squares") > 2 and len(errors) == 3 and max(errors.values()) < 1


def test_a_batch_passes_over_the_library_and_the_make_ups(run):
    words = "--library", "library.csv", "--set", "unmixer=least_squares", "-j1"
    assert run("run", ".", "-o", "../found", *words).exit_code == 0
    scores = json.loads(run("evaluate", ".", "../found", "--json").stdout)
    assert list(scores["files"]) == ["mix1", "mix2", "mix3", "mix4"]
    assert len(list(Path("../found").glob("*.csv"))) == 4


def test_each_mixture_may_have_labels_of_its_own():
    Path("make-ups.csv").unlink()
    for name in ("mix1", "mix2", "mix3", "mix4"):
        Path(f"{name}.amounts.csv").write_text("component,amount\nfiller,100\n")
    recipe = {"extends": "peaks", "unmixer": "plca", "dictionary": {"files": ["library.csv"]}}
    (tuned,) = mirost.tune(".", recipe=recipe, jobs=1)
    masses = mirost.unmix(["mix2.csv", "mix4.csv"], recipe=recipe).values
    missed = 1 - masses[1] / masses.sum(axis=0)
    assert tuned.test["largest_error"] == pytest.approx(100 * missed.mean())


def test_masses_become_proportions_and_scales(run):
    library = np.loadtxt("library.csv", delimiter=",", skiprows=1)
    np.savetxt("sum.csv", np.c_[library[:, 0], library[:, 1:] @ [1, 2, 3]], delimiter=",")
    run("unmix", "sum.csv", "--library", "library.csv", "--set", "unmixer=plca", "-o", "out.csv")
    assert sum(map(float, column("out.csv", "proportion"))) == pytest.approx(1, abs=1e-5)
    assert np.array(column("out.csv", "scale"), float) == pytest.approx([1, 2, 3], rel=0.01)


def test_a_recordings_activations_are_a_table_too(run, song):
    assert run("unmix", song, "--recipe", "ost", "-o", "out.csv").exit_code == 0
    found, loaded = mirost.unmix(song, recipe="ost"), mirost.load("out.csv", mirost.Activations)
    assert loaded.names == list(found.names) and loaded.times == pytest.approx(found.times)
    assert loaded.values == pytest.approx(found.values, rel=1e-5)


def test_the_picture_keeps_the_axis_and_its_direction(run):
    header, *rows = Path("mix1.csv").read_text().splitlines()
    Path("mix1.csv").write_text("\n".join([header, *rows[::-1]]))
    run("unmix", "mix1.csv", "--library", "library.csv", "-o", "fit.svg")
    picture = Path("fit.svg").read_text()

    def tick(text):
        return float(
            re.search(rf"<!-- {text} -->\s*<g transform=\"translate\(([\d.]+)", picture)[1]
        )

    assert "Raman shift (cm-1)" in picture and tick(1600) < tick(1200)


def test_a_plugins_writer_keeps_its_extension():
    class Mine:
        takes, extensions = mirost.Activations, (".csv",)

        def __call__(self, blocks, path):
            path.write_text("mine")

    class Plugin:
        @mirost.hookimpl
        def mirost_writers(self):
            return {"mine": Mine}

    found = mirost.Activations(np.ones((1, 1)), ["=a"], unit="m")
    mirost.save(found, "out.csv", recipe="peaks", plugins=[Plugin()])
    assert column("out.csv", "component") == ["'=a"]
    recipe = Recipe(registry := Registry())
    built_in = SimpleNamespace(mirost_writers=mirost.writers.mirost_writers)
    registry.add_built_in("writer", lambda: built_in)
    registry.add("mine", Plugin)
    writers = writers_by_extension(recipe, mirost.Activations)
    assert next(name for one, name in writers if one == ".csv") == "mine"


def test_a_missing_library_or_recipe_is_named(run, song):
    assert "with --library" in run("unmix", "mix1.csv", "-o", "out.csv").stderr
    done = run("unmix", song, "--library", "library.csv", "-o", "out.csv")
    assert done.exit_code == 2 and "--recipe peaks" in done.stderr


def test_a_misspelt_component_gets_a_warning(run, tmp_path):
    for name, first in (("true", "quarz"), ("found", "quartz")):
        (tmp_path / f"{name}.csv").write_text(f"component,amount\n{first},0.6\nillite,0.4\n")
    result = run("evaluate", tmp_path / "true.csv", tmp_path / "found.csv")
    assert "'quarz', and only the estimate has 'quartz'" in result.stderr
