"""Measure mirost, and write the figures into the manual's tables.

    python tests/benchmarks/run.py DATA                 every table but those that train networks
    python tests/benchmarks/run.py DATA notes beats     only these
    python tests/benchmarks/run.py DATA --peers         install and run the other tools too

docs/benchmarks.md describes DATA. Times need a machine that does nothing else.
"""

import argparse
import pkgutil
import sys
import warnings
from pathlib import Path

import pages
from bench import Bench

sys.path.append(str(Path(__file__).parents[1]))  # the tests' own makers of sounds and files

ACCURACY = {
    "notes": "notes:accuracy",
    "gate": "notes:gate",
    "formats": "formats:changes",
    "songs": "songs:accuracy",
    "no-song": "songs:other_music",
    "beats": "beats:accuracy",
    "scores": "scores:accuracy",
    "instruments": "players:accuracy",
    "chords": "chords:accuracy",
    "alignment": "alignment:accuracy",
    "mistakes": "alignment:mistakes",
    "bends": "expression:bends",
    "pedal": "expression:pedal",
    "separated-parts": "separation:by_part",
    "separated-pitches": "separation:by_pitch",
    "separated-piano": "separation:of_piano",
    "hints": "hints:usefulness",
    "mixtures": "mixtures:accuracy",
    "nmr": "nmr:accuracy",
    "nmr-missing": "nmr:missing",
    "nmr-intervals": "nmr:intervals",
    "hysu": "scenes:hysu",
    "samson": "scenes:samson",
    "jasper": "scenes:jasper",
    "paper-fit": "paper:measures_of_fit",
    "paper-toy": "paper:toy_unmixing",
    "paper-note": "paper:one_note",
    "paper-recorded": "paper:recorded_notes",
    "paper-maps": "paper:on_maps",
    "paper-changes": "paper:changes",
    "paper-pedal": "paper:without_the_pedal",
    "paper-order": "paper:order",
}
SPEED = {
    "machine": "timing:machine",
    "transkun": "notes:beside_transkun",
    "live": "live:delay",
    "studio": "studio:speed",
    "solvers": "ost_solvers:speed",
    "paper-speed": "dictionary_solvers:against_plca",
    "paper-pot": "dictionary_solvers:against_pot",
    "time": "timing:transcribing",
    "tasks-time": "timing:other_tasks",
    "memory": "timing:memory",
    "batches": "timing:batches",
    "nmr-mixtures": "nmr:each_mixture",
    "large-scene": "cubes:large_scene",
    "large-library": "cubes:large_library",
    "install": "install:sizes",
}
SUMMARY = {"headlines": "summary:headlines"}
TRAINING = {
    "behind": "behind:accuracy",
    "outside-cost": "behind:with_a_plugins_cost",
    "ablation": "ablation:accuracy",
}
TABLES = ACCURACY | SPEED | SUMMARY | TRAINING


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("tables", nargs="*", help=", ".join(TABLES))
    parser.add_argument("--peers", action="store_true", help="Without it, their figures stay.")
    options = parser.parse_intermixed_args()
    if unknown := set(options.tables) - set(TABLES):
        parser.error(f"There is no table {', '.join(unknown)}.")
    warnings.simplefilter("ignore")
    bench = Bench(options.data.resolve(), options.peers)
    for name in options.tables or ACCURACY | SPEED | SUMMARY:
        rows = pages.as_text(name, list(pkgutil.resolve_name(TABLES[name])(bench)))
        pages.write(name, rows)
        print(name, pages.markdown(rows), sep="\n", flush=True)


if __name__ == "__main__":
    main()
