"""Why OST_e scores below the paper on MAPS, and whether OST_g keeps the order of activations.

python tests/benchmarks/paper_claims.py [FOLDER]
"""

import sys
from pathlib import Path

import numpy as np

import mirost
from mirost.comparing.data_sets import labelled_inputs
from mirost.costs.harmonic import Harmonic
from mirost.experiments.maps import METHODS, METRIC, pick_for_each_file
from mirost.notes.frames import piano_roll

PIECES = Path(__file__).parents[3] / "shared/data/music/paper"

DECADES = METHODS["ost_e"][1]
FINE = {"cost.epsilon": [10, 30, 100, 300], "unmixer.entropy": [10, 30, 100, 300, 1000]}
POWERS = {"frontend.power": [0.5, 0.6, 0.75, 1]}
CHANGES = {
    "as in 'reproduce maps'": ("ost_e", DECADES),
    "notes 21 to 108": (
        "ost_e",
        DECADES | {"dictionary.lowest": [21], "dictionary.highest": [108]},
    ),
    "notes 48 to 107": (
        "ost_e",
        DECADES | {"dictionary.lowest": [48], "dictionary.highest": [107]},
    ),
    "100 to 8000 Hz": ("ost_e", DECADES | {"frontend.fmin": [100]}),
    "up to 2000 Hz": ("ost_e", DECADES | {"frontend.fmax": [2000]}),
    "power 2": ("ost_e", DECADES | {"frontend.power": [2]}),
    "power picked": ("ost_e", DECADES | POWERS),
    "half decades": ("ost_e", FINE),
    "half decades, power picked": ("ost_e", FINE | POWERS),
    "half decades, fundamental charged": ("ost_e", {"cost": ["charged"]} | FINE),
    "OST_e+g": ("ost_eg", {"unmixer.group": [30, 100, 300]}),
    "PLCA, power picked": ("plca", {"dictionary.damping": [0.3, 0.6], **POWERS}),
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


def gap(folder):
    winners = pick_for_each_file(folder, CHANGES, plugins=[Path(__file__)])
    for change in CHANGES:
        print(f"{change:36}{np.mean([row[change].test[METRIC] for row in winners.values()]):.3f}")


def order(folder):
    print("\nShare of frames in which OST_g keeps OST's largest activation, and its P largest")
    for group in (3, 30, 300):
        first, chosen = [], []
        for recording, labels in labelled_inputs(folder).values():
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
        print(f"group {group:<5}{np.mean(first):.3f}  {np.mean(chosen):.3f}")


if __name__ == "__main__":
    pieces = Path(sys.argv[1]) if sys.argv[1:] else PIECES
    gap(pieces)
    order(pieces)
