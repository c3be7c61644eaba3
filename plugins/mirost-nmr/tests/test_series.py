import csv
from pathlib import Path

import numpy as np
import pytest

import mirost

PPM = np.linspace(9, 0, 2000)
LEFT = {1: 0.9, 2: 0.6, 10: 0.2}


@pytest.fixture
def steps(save, spectrum):
    """Ethanol turns into acetone. The files are in a shell's order, and each has its own axis."""
    Path("run").mkdir()
    return sorted(
        save(f"run/t{n}.csv", ppm, spectrum(ppm, ethanol=left, acetone=1 - left))
        for n, left in LEFT.items()
        for ppm in [PPM + n / 1000]
    )


def test_a_series_gives_one_table(unmix, steps):
    done = unmix(*steps, "--interval", "30", "--set", "dictionary.protons=[5, 8, 6]")
    assert (done.returncode, done.stderr) == (0, "")
    rows = [row for row in done.rows if row["component"] == "ethanol"]
    assert [(row["spectrum"], row["time_s"]) for row in rows] == [
        ("t1", "0"),
        ("t2", "30"),
        ("t10", "60"),
    ]
    for row, left in zip(rows, LEFT.values(), strict=True):
        assert float(row["molar_share"]) == pytest.approx(left, abs=0.003)
        assert float(row["molar_low"]) < left < float(row["molar_high"])


def test_a_folder_is_a_series_and_is_plotted(steps, library):
    found = mirost.unmix("run", recipe="nmr", library=library)
    assert found.labels == ["t1", "t2", "t10"] and found.times is None
    mirost.save(found, "a.svg", recipe="nmr")
    assert all(word in Path("a.svg").read_text("utf-8") for word in ("t10", "acetone"))
    mirost.save(found, "a.csv", recipe="nmr")
    assert len(list(csv.DictReader(Path("a.csv").read_text().splitlines()))) == 9


def test_a_series_warns_once_and_names_the_worst(save, spectrum, steps, library):
    for n in (2, 10):
        save(f"run/t{n}.csv", PPM, spectrum(PPM, ethanol=1, water=n))
    with pytest.warns(mirost.MirostWarning, match="In 't10' and 1 more: .* water") as caught:
        mirost.unmix(steps, recipe="nmr", library=library)
    assert len(caught) == 1


def test_one_table_may_hold_the_mixture_and_the_library(save, spectrum):
    columns = [spectrum(PPM, **moles) for moles in ({"ethanol": 1}, {"toluene": 1})]
    save("all.csv", PPM, np.c_[*columns, sum(columns)], ",ethanol,toluene,mix")
    found = mirost.unmix("all.csv/mix", recipe="nmr", library="all.csv")
    assert found.names == ["ethanol", "toluene"]
    assert found.values[:, 0] == pytest.approx([5 / 13, 8 / 13], abs=1e-3)


def test_a_folder_as_the_library(save, spectrum, library):
    mixture = save("mix.csv", PPM, spectrum(PPM, ethanol=1))
    found = mirost.unmix(mixture, recipe="nmr", library=".")
    assert dict(zip(found.names, found.values[:, 0], strict=True)) == pytest.approx(
        {"acetone": 0, "ethanol": 1, "toluene": 0}, abs=1e-3
    )
    recipe = {"extends": "nmr", "dictionary": {"protons": [5, 8, 6]}}
    with pytest.raises(mirost.RecipeError, match="give them by name"):
        mirost.unmix(mixture, recipe=recipe, library=".")
