"""Train the network behind each front-end, with and without the harmonic cost, and score it.

    python tests/benchmarks/behind.py MUSIC WORK [OPTIONS OF TRAIN...]

MUSIC is as for compare.py, and is never trained on. The options name what to train on, such as
--scores and --samples, or --recordings. Models that WORK holds already are not trained again.
"""

import argparse
import subprocess
import sys
from itertools import product
from pathlib import Path

import numpy as np

import mirost

FRONTENDS, COSTS = ("stft", "cqt", "mel", "pitch"), ("learned", "harmonic")
SETS = "piano", "ensemble"


def onset_f1(folder, recipe):
    scores = [
        mirost.evaluate(path.with_suffix(".tsv"), mirost.transcribe(path, recipe=recipe, jobs=1))
        for path in sorted(folder.glob("*.flac"))
    ]
    return np.mean([one["onset_f1"] for one in scores])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("music", type=Path)
    parser.add_argument("work", type=Path)
    arguments, options = parser.parse_known_args()
    print("| Front-end | Cost |", " | ".join(SETS), "|")
    for frontend, cost in product(FRONTENDS, COSTS):
        model = arguments.work / f"{frontend}-{cost}.npz"
        if not model.exists():
            stages = ["--set", f"frontend={frontend}", "--set", f"cost={cost}"]
            command = [sys.executable, "-m", "mirost", "train", "--steps", "300", "-o", model]
            subprocess.run([*command, *stages, *options], check=True)
        recipe = {"extends": "default", "frontend": frontend, "cost": cost}
        recipe["unmixer"] = {"model": model}
        cells = [f"{onset_f1(arguments.music / name, recipe):.3f}" for name in SETS]
        print(f"| `{frontend}` | `{cost}` |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
