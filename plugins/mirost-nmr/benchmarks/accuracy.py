"""The error on real mixtures of known make-up, as they are and made harder.

python benchmarks/accuracy.py FOLDER

FOLDER holds .npz files: `ppm`, `mix`, the components `W`, their `names` and `protons`, and the
molar `truth`.
"""

import sys
from pathlib import Path

import numpy as np
from scipy.optimize import nnls

import mirost


def least_squares(problem):
    """The baseline, on the mixture's own points."""
    return lambda spectra: nnls(problem.templates.values, spectra.values[:, 0])[0][:, None]


METHODS = {
    "default": {},
    "no alignment": {"reach": 0},
    "price 0.06": {"price": 0.06},
    "price 0.25": {"price": 0.25},
    "NNLS": least_squares,
}


def cases(data, decoy):
    """Each case's mixture, and its components: the true ones first."""
    ppm, mix = data["ppm"].astype(float), data["mix"].astype(float)
    library = [(ppm, column) for column in data["W"].T]
    lines = sum(1 / (1 + ((ppm - centre) / 0.01) ** 2) for centre in (1.25, 2.17, 3.49))
    impurities = lines * 0.1 * np.trapezoid(mix, ppm) / np.trapezoid(lines, ppm)
    return {
        "as measured": ((ppm, mix), library),
        "+0.03 ppm": ((ppm + 0.03, mix), library),
        "-0.03 ppm": ((ppm - 0.03, mix), library),
        "impurities": ((ppm, mix + impurities), library),
        "absent component": ((ppm, mix), [*library, decoy]),
    }


def error(data, mixture, library, unmixer):
    """The mean absolute error of the molar shares, in points. An absent one has 10 protons."""
    spectra = {
        f"{n}.csv": mirost.Spectra(y[:, None].astype(float), x.astype(float), "ppm")
        for n, (x, y) in enumerate([mixture, *library])
    }
    recipe = {"extends": "nmr", "reader": lambda path: [spectra[path.name]], "unmixer": unmixer}
    mixture, *files = spectra
    found = mirost.unmix(mixture, recipe=recipe, library=files).values[:, 0]
    absent = (0, len(found) - len(data["truth"]))
    moles = found / np.pad(data["protons"], absent, constant_values=10)
    return 100 * np.abs(moles / moles.sum() - np.pad(data["truth"], absent)).mean()


def main(folder):
    mixtures = {path.stem: dict(np.load(path)) for path in sorted(folder.glob("*.npz"))}
    for method, unmixer in METHODS.items():
        errors = {}
        for data in mixtures.values():
            # The last component of a mixture that shares none with this one.
            other = next(
                o for o in reversed(mixtures.values()) if not {*o["names"]} & {*data["names"]}
            )
            for case, (mixture, library) in cases(data, (other["ppm"], other["W"][:, -1])).items():
                errors.setdefault(case, []).append(error(data, mixture, library, unmixer))
        print(f"{method:20}", *(f"{name:>8}" for name in [*mixtures, "mean"]))
        for case, row in errors.items():
            print(f"  {case:18}", *(f"{value:8.2f}" for value in [*row, np.mean(row)]), flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
