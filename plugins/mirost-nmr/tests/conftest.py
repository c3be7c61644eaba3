import csv
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

# Each compound's peaks as (ppm, protons).
PEAKS = {
    "ethanol": [(1.2, 3), (3.7, 2)],
    "toluene": [(2.35, 3), (7.2, 5)],
    "acetone": [(2.17, 6)],
}
# These are in no library. The first lies close beside ethanol.
STRANGERS = {"ether": [(1.21, 6), (3.58, 4)], "water": [(4.75, 2)]}


@pytest.fixture
def spectrum():
    """Gaussian lines whose area is the number of protons, from the moles of each compound."""

    def make(ppm, width=0.01, shifts=None, **moles):
        lines = [
            moles[name] * protons * np.exp(-(((ppm - centre - shift) / width) ** 2) / 2)
            for name in moles
            for shift in [(shifts or {}).get(name, 0)]
            for centre, protons in (PEAKS | STRANGERS)[name]
        ]
        return sum(lines) / (width * np.sqrt(2 * np.pi))

    return make


@pytest.fixture
def save(tmp_path, monkeypatch):
    """Write two columns into the working folder, which is a new one."""
    monkeypatch.chdir(tmp_path)

    def write(name, ppm, intensity, header=""):
        np.savetxt(name, np.c_[ppm, intensity], "%.8g", ",", header=header, comments="")
        return Path(name)

    return write


@pytest.fixture
def library(save, spectrum):
    """The three compounds, each on an axis and at a scale of its own."""
    axes = np.linspace(0, 9, 3000), np.linspace(10, -1, 4100), np.linspace(1, 4, 900)
    return [
        save(f"{name}.csv", ppm, spectrum(ppm, **{name: scale}))
        for name, ppm, scale in zip(PEAKS, axes, (1, 1e6, 1e-4), strict=True)
    ]


@pytest.fixture
def unmix(library):
    """Run the command in a process of its own. The result has the table's `rows`, if it has any."""

    def run(mixture, *words, output="out.csv", files=library):
        command = [sys.executable, "-m", "mirost", "unmix", mixture, "--recipe", "nmr"]
        command += [word for file in files for word in ("--library", file)]
        done = subprocess.run([*command, "-o", output, *words], capture_output=True, text=True)
        if Path("out.csv").exists():
            done.rows = list(csv.DictReader(Path("out.csv").read_text("utf-8-sig").splitlines()))
        return done

    return run


@pytest.fixture
def shared_data():
    """The folder of real mixtures, which the project cannot ship."""
    folder = Path(__file__).parents[4] / "shared" / "data" / "nmr"
    if not folder.is_dir():
        pytest.skip("needs the evaluation data in ../shared/data")
    return folder
