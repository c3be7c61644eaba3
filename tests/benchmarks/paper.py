"""The paper's experiments, why OST_e is lower here on MAPS, and the order under OST_g."""

import re
from pathlib import Path

import numpy as np
from pages import percent
from rendering import takes

import mirost
from mirost.comparing.data_sets import labelled_inputs
from mirost.costs.harmonic import Harmonic
from mirost.experiments import fit, maps, note, toy
from mirost.experiments.maps import METHODS, METRIC, pick_for_each_file
from mirost.notes.frames import piano_roll

DECADES = METHODS["ost_e"][1]
FINE = {"cost.epsilon": [10, 30, 100, 300], "unmixer.entropy": [10, 30, 100, 300, 1000]}
POWERS = {"frontend.power": [0.5, 0.6, 0.75, 1]}
CHANGES = {
    "None": ("ost_e", DECADES),
    "Notes 21 to 108": (
        "ost_e",
        DECADES | {"dictionary.lowest": [21], "dictionary.highest": [108]},
    ),
    "Notes 48 to 107": (
        "ost_e",
        DECADES | {"dictionary.lowest": [48], "dictionary.highest": [107]},
    ),
    "Only above 100 Hz": ("ost_e", DECADES | {"frontend.fmin": [100]}),
    "Only below 2000 Hz": ("ost_e", DECADES | {"frontend.fmax": [2000]}),
    "Power spectra": ("ost_e", DECADES | {"frontend.power": [2]}),
    "Magnitudes to a power picked from 0.5, 0.6, 0.75 and 1": ("ost_e", DECADES | POWERS),
    "ε₀ and λe in half decades": ("ost_e", FINE),
    "**Half decades and a picked power**": ("ost_e", FINE | POWERS),
    "Half decades, with the penalty at q = 1 too, as in the authors' demo": (
        "ost_e",
        {"cost": ["charged"]} | FINE,
    ),
    "OST_e+g, with λg picked": ("ost_eg", {"unmixer.group": [30, 100, 300]}),
    "For comparison, PLCA with a picked power": (
        "plca",
        {"dictionary.damping": [0.3, 0.6], **POWERS},
    ),
}


def charged(source, target, *, epsilon: float = 30.0):
    """The harmonic cost with its penalty at q = 1 too, as in the authors' demo."""
    at_fundamental = (source[:, None] - target) ** 2
    costs = Harmonic(epsilon=epsilon)(source, target)
    doubled = (source[:, None] - 2 * target) ** 2 + 2 * epsilon
    return np.where(costs < at_fundamental, costs, np.minimum(costs + epsilon, doubled))


@mirost.hookimpl
def mirost_costs():
    return {"charged": charged}


def as_printed(report):
    """The table that `mirost reproduce` prints, with .5 for 0.5 as elsewhere in the manual."""
    return [
        [re.sub(r"\b0\.", ".", cell) if isinstance(cell, str) else cell for cell in row]
        for row in (report.header, *report.rows)
    ]


def measures_of_fit(bench):
    return as_printed(fit.run())


def toy_unmixing(bench):
    return as_printed(toy.run())


def one_note(bench):
    return as_printed(note.run(None, 50))


def recorded_notes(bench):
    yield "Recorded D3", "PLCA, at its best", "OST_e, at its best"
    for path in sorted((bench.data / "training/samples").glob("piano*/050_*")):
        _, *rows = as_printed(note.run(path, 50))
        best = [share for method, share, *_ in rows if method.endswith("at its best")]
        yield f"`{path.parent.name}/{path.stem}`", *best


def on_maps(bench):
    header, *rows = as_printed(maps.run(bench.music / "paper", lambda done, total: None, None))
    return ["", *header[1:]], *(row for row in rows if row[0] == "mean")


def changes(bench):
    winners = pick_for_each_file(bench.music / "paper", CHANGES, plugins=[Path(__file__)])
    yield "Change, with options still picked on the first 15 s", "Mean"
    for change in CHANGES:
        yield change, np.mean([row[change].test[METRIC] for row in winners.values()])


def without_the_pedal(bench):
    methods = {name: METHODS[name] for name in ("ost_e", "plca")}
    yield "A label ends", "OST_e", "PLCA"
    for title, pedal in (("With the sound", True), ("When the key is let go", False)):
        winners = pick_for_each_file(takes(bench, pedal=pedal), methods).values()
        yield title, *(np.mean([row[name].test[METRIC] for row in winners]) for name in methods)


def order(bench):
    yield "λg", "Same largest note", "Same P largest notes"
    for group in (3, 30, 300):
        first, chosen = [], []
        for recording, labels in labelled_inputs(bench.music / "paper").values():
            excerpt = {"extends": "ost_g", "reader": {"end": 30}}
            plain, grouped = (
                mirost.unmix(recording, recipe=excerpt | {"unmixer": {"group": weight}})
                for weight in (0, group)
            )
            polyphony = piano_roll(mirost.read_notes(labels), plain.times).sum(axis=0)
            ours, theirs = (
                np.argsort(-one.values, axis=0, kind="stable") for one in (plain, grouped)
            )
            for frame in np.flatnonzero(polyphony):
                top = slice(polyphony[frame])
                first.append(ours[0, frame] == theirs[0, frame])
                chosen.append(set(ours[top, frame]) == set(theirs[top, frame]))
        yield group, percent(np.mean(first)), percent(np.mean(chosen))
