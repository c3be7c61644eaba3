"""The recipe `peaks` against least squares, on real mixtures and on made ones of several fields."""

import tempfile
from pathlib import Path

import numpy as np
from labs import make

import mirost

SEEDS = range(100, 110)
UNMIXERS = ["peaks", "least_squares", {"name": "least_squares", "baseline": 6}]
FIELDS = {
    "raman": "Raman",
    "infrared": "Infrared",
    "chromatogram": "Chromatograms",
    "mass spectrum": "Sticks of mass spectra",
    "broad bands": "Broad bands",
}


def unmix(mixtures, library, unmixer):
    return mirost.unmix(mixtures, recipe={"extends": "peaks", "unmixer": unmixer}, library=library)


def real_error(folder, unmixer):
    found = unmix(sorted(folder.glob("mix*.csv")), folder / "library", unmixer)
    return mirost.evaluate(folder / "truth.tsv", found)["mean_error"]


def made_error(field, unmixer, foreign=0.0):
    """The mean error of the components' shares of the scale, in points."""
    errors = []
    for seed in SEEDS:
        with tempfile.TemporaryDirectory() as name:
            truth = make(folder := Path(name), field, seed, foreign)
            scales = unmix(folder / "mix.csv", folder / "library", unmixer).layers["scale"][:, 0]
        errors.append(100 * np.abs(scales / (scales.sum() or 1) - truth / truth.sum()).mean())
    return np.mean(errors)


def accuracy(bench):
    with_foreign = "`peaks`, with 10% of a foreign compound"
    yield "Mixtures", "`peaks`", "`least_squares`", "The same with `baseline=6`", with_foreign
    real = (real_error(bench.data / "xrd", unmixer) for unmixer in UNMIXERS)
    yield "X-ray diffraction, real", *(f"{error:.2f}" for error in real), ""
    for field, title in FIELDS.items():
        errors = [made_error(field, unmixer) for unmixer in UNMIXERS]
        errors.append(made_error(field, "peaks", foreign=0.1))
        yield f"{title}, made", *(f"{error:.2f}" for error in errors)
