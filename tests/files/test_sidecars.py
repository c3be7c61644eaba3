"""What a plugin's writer can count on."""

import numpy as np
import pytest

import mirost

RECIPE = """
reader: pair
dictionary: {name: pair, files: [library.head]}
unmixer: pair
writer: pair
"""
PLUGIN = """
from pathlib import Path
import numpy as np
import mirost

def read(path):
    files = [path.with_suffix(".body")]
    return [mirost.Spectra(np.ones((2, 1)), np.arange(2.0), "eV", attributes={"files": files})]

def dictionary(like, read, *, files: list[Path]):
    return mirost.Templates(np.eye(2), ["a", "b"], attributes=read(files[0]).attributes)

class Pair:
    takes, extensions = mirost.Activations, (".out",)

    def __call__(self, blocks, path):
        path.write_text("result")
        path.with_suffix(".body").write_text("sidecar")

class Own(Pair):
    extensions = (".h5",)

mirost_readers = mirost.hookimpl(lambda: {"pair": read})
mirost_dictionaries = mirost.hookimpl(lambda: {"pair": dictionary})
mirost_unmixers = mirost.hookimpl(lambda: {"pair": lambda problem: lambda block: block.values})
mirost_writers = mirost.hookimpl(lambda: {"pair": Pair, "own": Own})
"""


@pytest.fixture
def unmix(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pair.py").write_text(PLUGIN)
    (tmp_path / "pair.yaml").write_text(RECIPE)
    for name in ("data.body", "library.body"):
        (tmp_path / name).write_text("precious")
    words = ("unmix", "data.head", "--plugin", "pair.py", "--recipe", "pair.yaml", "-o")
    return lambda output: run(*words, output)


@pytest.mark.parametrize("stem", ["data", "library"])
def test_a_sidecar_never_replaces_a_file_that_a_stage_read(unmix, tmp_path, stem):
    result = unmix(f"{stem}.out")
    assert result.exit_code == 2 and f"{stem}.body is also an input" in result.stderr
    assert (tmp_path / f"{stem}.body").read_text() == "precious"
    assert not (tmp_path / f"{stem}.out").exists()


def test_nor_does_it_when_saved_from_python(unmix, tmp_path):
    stages = {"recipe": "pair.yaml", "plugins": ["pair.py"]}
    result = mirost.unmix("data.head", **stages)
    assert np.array_equal(result.values, [[1], [1]])
    with pytest.raises(mirost.RecipeError, match="also an input"):
        mirost.save(result, "data.out", **stages)


def test_a_plugins_other_writers_go_before_the_built_in_ones(unmix, tmp_path):
    assert unmix("new.h5").exit_code == 0
    assert (tmp_path / "new.h5").read_text() == "result"
    assert (tmp_path / "new.body").read_text() == "sidecar"
