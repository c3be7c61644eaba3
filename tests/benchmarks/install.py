"""What a plain install takes on the disk."""

import importlib.metadata
import subprocess
import tempfile
import venv
from pathlib import Path

from pages import CHECKOUT

GROUPS = {
    "librosa, numba, llvmlite and scikit-learn": ("librosa", "numba", "llvmlite", "scikit-learn"),
    "SciPy": ("scipy",),
    "PyAV, with FFmpeg": ("av",),
    "onnxruntime": ("onnxruntime",),
    "NumPy": ("numpy",),
    "mirost, with its models": ("mirost",),
}


def sizes(bench):
    with tempfile.TemporaryDirectory() as folder:
        venv.create(folder, with_pip=True)
        subprocess.run([Path(folder, "bin/pip"), "install", "--quiet", CHECKOUT], check=True)
        (packages,) = Path(folder).glob("lib/*/site-packages")
        megabytes = {
            one.name.lower(): sum(file.locate().stat().st_size for file in one.files) / 1e6
            for one in importlib.metadata.distributions(path=[str(packages)])
        }
    yield "Package", "Size"
    for title, names in GROUPS.items():
        yield title, f"{sum(megabytes[name] for name in names):.0f} MB"
    yield "The whole environment", f"{sum(megabytes.values()):.0f} MB"
