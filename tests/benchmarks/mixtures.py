"""The recipe `peaks` against least squares, on made mixtures of several fields.

python tests/benchmarks/mixtures.py
"""

import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np

import mirost

sys.path.insert(0, str(Path(__file__).parents[1]))
from labs import FIELDS, make

SEEDS = range(100, 110)
UNMIXERS = ["peaks", "least_squares", {"name": "least_squares", "baseline": 6}]


def errors(field, seed, foreign):
    """For each unmixer, the mean error of the components' shares of the scale, in points."""
    with tempfile.TemporaryDirectory() as name, warnings.catch_warnings(action="ignore"):
        folder = Path(name)
        truth = make(folder, field, seed, foreign)
        for unmixer in UNMIXERS:
            recipe = {"extends": "peaks", "unmixer": unmixer}
            found = mirost.unmix(folder / "mix.csv", recipe=recipe, library=folder / "library")
            scales = found.layers["scale"][:, 0]
            yield 100 * np.abs(scales / (scales.sum() or 1) - truth / truth.sum()).mean()


if __name__ == "__main__":
    print("field, foreign share: peaks, least squares, least squares with a baseline")
    for field in FIELDS:
        for foreign in (0, 0.1):
            means = np.mean([list(errors(field, seed, foreign)) for seed in SEEDS], axis=0)
            print(f"{field}, {foreign}:", *(f"{mean:.2f}" for mean in means))
