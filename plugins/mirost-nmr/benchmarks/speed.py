"""The whole command's time on each real mixture, from CSV files to the table.

python benchmarks/speed.py FOLDER

FOLDER is as for accuracy.py.
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np


def run(data, scratch):
    """The best of two runs, as wall-clock and CPU seconds."""
    files = [scratch / f"{name}.csv" for name in ["mix", *data["names"]]]
    for file, intensity in zip(files, [data["mix"], *data["W"].T], strict=True):
        np.savetxt(file, np.c_[data["ppm"], intensity], delimiter=",")
    command = [sys.executable, "-m", "mirost", "unmix", files[0], "--recipe", "nmr"]
    command += [word for file in files[1:] for word in ("--library", file)]
    times = []
    for _ in range(2):
        start = clocks()
        subprocess.run([*command, "-o", scratch / "out.csv"], check=True)
        times.append(clocks() - start)
    return np.min(times, axis=0)


def clocks():
    return np.array([time.perf_counter(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])])


if __name__ == "__main__":
    for path in sorted(Path(sys.argv[1]).glob("*.npz")):
        data = np.load(path)
        with tempfile.TemporaryDirectory() as scratch:
            wall, cpu = run(data, Path(scratch))
        points, count = data["W"].shape
        print(
            f"{path.stem:9} {points:6} points, {count} components: {wall:.2f} s ({cpu:.2f} s CPU)"
        )
