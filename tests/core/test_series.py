from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import mirost
from mirost import Spectra
from mirost.cli import cli
from mirost.core import series as module

AXIS = np.linspace(0, 10, 11)


def line(slope=1.0, axis=AXIS, unit="cm", **more):
    return Spectra(slope * axis[:, None], axis, unit, **more)


def test_spectra_share_the_first_axis_as_far_as_all_reach():
    other = line(2, np.linspace(12, 1.5, 8), times=np.array([5.0]))
    found = mirost.series([(Path("b.x"), line(times=np.array([9.0]))), (Path("a.x"), other)])
    assert found.labels == ["b", "a"] and found.times.tolist() == [9, 5]
    assert found.values == pytest.approx(np.outer(AXIS[2:], [1, 2]))
    assert found[1:].labels == ["a"] and set(found.attributes["files"]) == {
        Path("a.x"),
        Path("b.x"),
    }


@pytest.mark.parametrize(
    ("names", "labels"),
    [
        (["t10.x", "t2.x", "t0.5.x", "t0.25.x"], ["t0.25", "t0.5", "t2", "t10"]),
        (["before.x", "after.x"], ["before", "after"]),
        (["run/10/s.x", "run/9/s.x"], ["9/s.x", "10/s.x"]),
    ],
)
def test_order_and_labels(names, labels):
    assert mirost.series((Path(name), line()) for name in names).labels == labels


@pytest.mark.parametrize("other", [line(unit="nm"), line(axis=AXIS + 20), line(axis=AXIS * 20)])
def test_another_kind_of_spectrum_is_refused(other):
    with pytest.raises(mirost.MirostError, match=r"b runs from .* no series"):
        mirost.series([(Path("a"), line()), (Path("b"), other)])


def test_the_limit(monkeypatch):
    monkeypatch.setattr(module, "MAX_VALUES", 30)
    with pytest.raises(mirost.MirostError, match="With 2, the series is over the limit"):
        mirost.series((Path(str(n)), line()) for n in range(10**9))


PLUGIN = """
import numpy as np, mirost

def read(path):
    values = np.loadtxt(path, ndmin=2)
    return [mirost.Spectra(values, np.arange(3.0), "cm")]

@mirost.hookimpl
def mirost_readers():
    return {"column": read}
"""


def test_a_series_in_any_field(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("field.py").write_text(PLUGIN)
    Path("r.yaml").write_text("reader: column\ndictionary: library\nunmixer: plca\n")
    np.save("library.npy", np.eye(3)[:, :2])
    for name, values in {"a": [3, 1, 0], "b": [1, 1, 0], "many": np.ones((3, 2))}.items():
        np.savetxt(name, values)
    words = [
        "--plugin",
        "field.py",
        "--recipe",
        "r.yaml",
        "--library",
        "library.npy",
        "-o",
        "out.h5",
        "--interval",
        "2",
    ]
    Path("out.h5").write_text("in the way")
    assert CliRunner().invoke(cli, ["unmix", "a", "b", "--force", *words]).exit_code == 0
    found = mirost.read_activations("out.h5")
    assert found.labels == ["a", "b"] and found.times.tolist() == [0, 2]
    assert found.values[0] / found.values.sum(axis=0) == pytest.approx([0.75, 0.5], abs=1e-3)
    assert not Path("out.h5.bak").exists()
    done = CliRunner().invoke(cli, ["unmix", "a", "many", *words])
    assert done.exit_code == 2 and "many holds many frames or pixels" in done.stderr
