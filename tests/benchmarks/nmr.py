"""The NMR plugin on real mixtures of known make-up, as they are and made harder."""

import tempfile
import warnings
from collections import defaultdict
from pathlib import Path

import numpy as np
from processes import in_turns, mirost_command
from scipy.optimize import nnls

import mirost


def least_squares(problem):
    """The baseline, on the mixture's own points."""
    return lambda spectra: nnls(problem.templates.values, spectra.values[:, 0])[0][:, None]


METHODS = {"mirost": {}, "Non-negative least squares": least_squares}


def mixtures(bench):
    """Each has `ppm`, `mix`, the components `W`, their `names` and `protons`, and molar `truth`."""
    return {path.stem: dict(np.load(path)) for path in sorted((bench.data / "nmr").glob("*.npz"))}


def library_of(data):
    return [(data["ppm"], column) for column in data["W"].T]


def true_areas(data):
    return data["truth"] * data["protons"] / (data["truth"] @ data["protons"])


def cases(data, decoy):
    """Each case's mixture, and its components: the true ones first."""
    ppm, mix = data["ppm"].astype(float), data["mix"].astype(float)
    library = library_of(data)
    lines = sum(1 / (1 + ((ppm - centre) / 0.01) ** 2) for centre in (1.25, 2.17, 3.49))
    impurities = lines * 0.1 * np.trapezoid(mix, ppm) / np.trapezoid(lines, ppm)
    return {
        "As measured": ((ppm, mix), library),
        "Moved by +0.03 ppm": ((ppm + 0.03, mix), library),
        "By -0.03 ppm": ((ppm - 0.03, mix), library),
        "By +0.3 ppm": ((ppm + 0.3, mix), library),
        "With impurities": ((ppm, mix + impurities), library),
        "With an absent component": ((ppm, mix), [*library, decoy]),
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


def error(data, found):
    """The mean absolute error of the molar shares, in points. An absent one has 10 protons."""
    absent = (0, len(found.names) - len(data["truth"]))
    moles = found.values[:, 0] / np.pad(data["protons"], absent, constant_values=10)
    return 100 * np.abs(moles / moles.sum() - np.pad(data["truth"], absent)).mean()


def accuracy(bench):
    known, errors = list(mixtures(bench).values()), {name: defaultdict(list) for name in METHODS}
    for data in known:
        # The last component of a mixture that shares none with this one.
        other = next(one for one in reversed(known) if not {*one["names"]} & {*data["names"]})
        for case, (mixture, library) in cases(data, library_of(other)[-1]).items():
            for name, unmixer in METHODS.items():
                errors[name][case].append(error(data, unmix(mixture, library, unmixer=unmixer)[0]))
    yield "Mean absolute error of the molar shares, in points", *errors["mirost"]
    for name, by_case in errors.items():
        yield name, *(f"{np.mean(some):.2f}" for some in by_case.values())


def each_mixture(bench):
    yield "Mixture", "Components", "Error of mirost", "Of least squares", "The whole command"
    for name, data in mixtures(bench).items():
        given = (data["ppm"], data["mix"]), library_of(data)
        errors = [error(data, unmix(*given, unmixer=one)[0]) for one in METHODS.values()]
        yield name, len(data["names"]), *(f"{one:.2f}" for one in errors), command_cost(data)


def command_cost(data):
    """From CSV files to the table of amounts."""
    with tempfile.TemporaryDirectory() as folder:
        mix, *library = files = [Path(folder, f"{name}.csv") for name in ["mix", *data["names"]]]
        for file, intensity in zip(files, [data["mix"], *data["W"].T], strict=True):
            np.savetxt(file, np.c_[data["ppm"], intensity], delimiter=",")
        words = [word for file in library for word in ("--library", file)]
        command = mirost_command("unmix", mix, "--recipe", "nmr", *words, "-o", "out.csv")
        return in_turns({"nmr": command})["nmr"]


def missing(bench):
    """Leave each compound out of its library in turn."""
    trials, false_alarms = [], 0
    for data in mixtures(bench).values():
        mixture, library = (data["ppm"], data["mix"]), library_of(data)
        false_alarms += unmix(mixture, library)[1]
        for left_out, area in enumerate(true_areas(data)):
            found, warned = unmix(mixture, library[:left_out] + library[left_out + 1 :])
            trials.append((abs(found.layers["unexplained"][0] - area), warned))
    misses, warned = np.transpose(trials)
    warned, close = warned.astype(bool), misses <= 0.05
    yield f"Of {len(trials)} trials", "Result"
    yield "A warning is raised", warned.sum()
    yield "The unexplained share is within 0.05 of the truth", close.sum()
    yield "One or the other", (close | warned).sum()
    yield "The furthest that the share is off", f"{misses.max():.2f}"
    yield "Warnings with complete libraries", false_alarms


def intervals(bench):
    """How often the 95% intervals hold the truth."""
    known = mixtures(bench).values()
    truth = np.concatenate([data["truth"] for data in known])
    yield (
        "`unmixer.response`",
        f"True molar shares inside, of {len(truth)}",
        "Mean width, in points",
    )
    for response in (0, 0.02, 0.03, 0.04):
        bounds = []
        for data in known:
            given = (data["ppm"], data["mix"]), library_of(data), data["protons"].tolist()
            bounds.append(unmix(*given, {"response": response})[0].layers["molar_interval"][..., 0])
        low, high = np.hstack(bounds)
        inside = np.sum((low <= truth) & (truth <= high))
        yield f"{response:g}", inside, f"\N{PLUS-MINUS SIGN}{50 * np.mean(high - low):.1f}"
