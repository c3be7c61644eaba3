import tracemalloc
from pathlib import Path

import numpy as np
import pytest

import mirost
from mirost.model import file
from mirost.model.file import Model


def test_the_shipped_models_are_small():
    assert sum(path.stat().st_size for path in Path(file.__file__).parent.glob("*.npz")) < 4e6


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({"version": 4}, "upgrade mirost"),
        ({"version": np.array([{}])}, "not a model"),
        ({"other": 1}, "not a model"),
    ],
)
def test_other_archives_are_refused(tmp_path, arrays, message):
    np.savez(tmp_path / "model.npz", **arrays)
    with pytest.raises(mirost.RecipeError, match=message):
        Model.load(tmp_path / "model.npz")


def test_a_file_that_is_cut_short_is_refused(tmp_path):
    Model.load("default").save(path := tmp_path / "model.npz")
    path.write_bytes(path.read_bytes()[:50_000])
    with pytest.raises(mirost.RecipeError, match="not a model"):
        Model.load(path)


@pytest.mark.parametrize(
    "save", [np.savez_compressed, np.savez, lambda f, version: np.save(f, version)]
)
def test_a_large_file_is_refused_before_it_is_unpacked(tmp_path, monkeypatch, save):
    monkeypatch.setattr(file, "MAX_BYTES", 1 << 20)
    with (path := tmp_path / "model.npz").open("wb") as archive:
        save(archive, version=np.zeros(8 << 20, np.uint8))
    tracemalloc.start()
    try:
        with pytest.raises(mirost.RecipeError, match=r"limit of 1 MB|not a model"):
            Model.load(path)
        assert tracemalloc.get_traced_memory()[1] < 1 << 20
    finally:
        tracemalloc.stop()
