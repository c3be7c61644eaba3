"""The results on real mixtures of known make-up, as they are and made harder.

python benchmarks/accuracy.py FOLDER [default|NNLS|missing|intervals]...

FOLDER holds .npz files: `ppm`, `mix`, the components `W`, their `names` and `protons`, and the
molar `truth`.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
from scipy.optimize import nnls

import mirost


def least_squares(problem):
    """The baseline, on the mixture's own points."""
    return lambda spectra: nnls(problem.templates.values, spectra.values[:, 0])[0][:, None]


METHODS = {"default": {}, "NNLS": least_squares}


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
        "+0.3 ppm": ((ppm + 0.3, mix), library),
        "impurities": ((ppm, mix + impurities), library),
        "absent component": ((ppm, mix), [*library, decoy]),
    }


def unmix(mixture, library, protons=None, unmixer=None):
    """The result, and whether it came with a warning of a poor fit."""
    spectra = {
        f"{n}.csv": mirost.Spectra(y[:, None].astype(float), x.astype(float), "ppm")
        for n, (x, y) in enumerate([mixture, *library])
    }
    recipe = {"extends": "nmr", "reader": lambda path: [spectra[path.name]]}
    recipe |= {"unmixer": unmixer or {}, "dictionary": {"protons": protons}}
    mixture, *files = spectra
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = mirost.unmix(mixture, recipe=recipe, library=files)
    return found, any(str(one.message).startswith(("The library", "The mixture")) for one in caught)


def errors(mixtures, method):
    """The mean absolute error of the molar shares, in points. An absent one has 10 protons."""
    table = {}
    for data in mixtures.values():
        # The last component of a mixture that shares none with this one.
        other = next(o for o in reversed(mixtures.values()) if not {*o["names"]} & {*data["names"]})
        for case, (mixture, library) in cases(data, (other["ppm"], other["W"][:, -1])).items():
            found, warned = unmix(mixture, library, unmixer=METHODS[method])
            absent = (0, len(found.names) - len(data["truth"]))
            moles = found.values[:, 0] / np.pad(data["protons"], absent, constant_values=10)
            error = 100 * np.abs(moles / moles.sum() - np.pad(data["truth"], absent)).mean()
            table.setdefault(case, []).append((error, warned))
    print(f"{method:20}", *(f"{name:>8}" for name in [*mixtures, "mean", "warned"]))
    for case, rows in table.items():
        row, warned = np.transpose(rows)
        print(f"  {case:18}", *(f"{x:8.2f}" for x in [*row, row.mean()]), f"{warned.sum():8.0f}")


def missing(mixtures):
    """Leave each compound out of its library in turn."""
    trials = []
    for name, data in mixtures.items():
        areas = data["truth"] * data["protons"] / (data["truth"] @ data["protons"])
        for k, compound in enumerate(data["names"]):
            library = [(data["ppm"], column) for column in np.delete(data["W"], k, axis=1).T]
            found, warned = unmix((data["ppm"], data["mix"]), library)
            share = found.layers["unexplained"][0]
            trials.append((abs(share - areas[k]) <= 0.05, warned))
            print(f"{name:9} {compound:20} {share:.3f} for {areas[k]:.3f}", "warned" * warned)
    close, warned = np.transpose(trials)
    print(f"Of {len(trials)}: {close.sum()} within 0.05, {warned.sum()} warned of,", end=" ")
    print(f"{(close | warned).sum()} either")


def intervals(mixtures):
    """How often the 95% intervals hold the truth."""
    for response in (0, 0.02, 0.03, 0.04):
        rows = []
        for data in mixtures.values():
            library = [(data["ppm"], column) for column in data["W"].T]
            protons, options = data["protons"].tolist(), {"response": response}
            layers = unmix((data["ppm"], data["mix"]), library, protons, options)[0].layers
            areas = data["truth"] * data["protons"] / (data["truth"] @ data["protons"])
            bounds = layers["molar_interval"][..., 0], layers["interval"][..., 0]
            rows += [np.vstack([data["truth"], *bounds[0], areas, *bounds[1]])]
        parts = np.hstack(rows).reshape(2, 3, -1)
        for kind, (truth, low, high) in zip(("molar", "area"), parts, strict=True):
            held, margin = ((low <= truth) & (truth <= high)).sum(), 50 * np.mean(high - low)
            print(f"response {response}, {kind}: {held} of {len(truth)} held, ±{margin:.1f} points")


if __name__ == "__main__":
    found = {path.stem: dict(np.load(path)) for path in sorted(Path(sys.argv[1]).glob("*.npz"))}
    for job in sys.argv[2:] or [*METHODS, "missing", "intervals"]:
        errors(found, job) if job in METHODS else {"missing": missing, "intervals": intervals}[job](
            found
        )
