"""The error on real scenes whose wavelengths are off by 0 to 4 bands.

python benchmarks/accuracy.py FOLDER [UNMIXER...]

FOLDER holds hysu/ and benchmarks/, with the files that are named below.
"""

import sys
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
from mirost_hyperspectral.scene import Scene
from scipy.io import loadmat

import mirost

TARGET_PIXELS = 18.37  # 3 x 3 m, in pixels of 0.7 m
TARGETS = ["Bitumen", "Red Metal Sheets", "Blue Fabric", "Red Fabric", "Green Fabric"]
SLOW_STRIDE = 67  # transport gets one pixel in so many; a prime visits every column
SHIFTS = (*range(-4, 5), "mixed")


def miscalibrated(scene, shift):
    """Each band holds what lies `shift` bands above it. "mixed" draws -4 to 4 for each pixel."""
    bands, pixels = scene.values.shape
    if shift == "mixed":
        shift = np.random.default_rng(0).integers(-4, 5, pixels)
    rows = (np.arange(bands)[:, None] + shift).clip(0, bands - 1)
    return replace(scene, values=scene.values[rows, np.arange(pixels)])


def whole(path):
    blocks = list(Scene()(path))
    return replace(blocks[0], values=np.hstack([block.values for block in blocks]))


def hysu(folder, unmixer):
    """The mean error of the five targets' areas, in %."""
    scene, library = whole(folder / "hysu/Large.hdr"), folder / "hysu/DLR_HySU_HS_library_ASCII.txt"
    recipe = {"extends": "hyperspectral", "unmixer": unmixer}
    for shift in SHIFTS:
        found = mirost.unmix(miscalibrated(scene, shift), recipe=recipe, library=library)
        areas = found.values[[found.names.index(name) for name in TARGETS]].sum(axis=1)
        yield 100 * np.abs(areas / TARGET_PIXELS - 1).mean()


def benchmark(path, library, unmixer):
    """The RMSE of the abundances, times 1000."""
    scene = whole(path)
    truth = loadmat(library)["A"].reshape(-1, *scene.attributes["shape"], order="F")
    some = slice(None, None, SLOW_STRIDE if unmixer == "transport" else 1)
    truth = truth.reshape(len(truth), -1)[:, some]
    recipe = {"extends": "hyperspectral", "unmixer": unmixer}
    for shift in SHIFTS:
        found = mirost.unmix(miscalibrated(scene, shift)[some], recipe=recipe, library=library)
        yield 1000 * np.sqrt(np.mean((found.values - truth) ** 2))


def main(folder, unmixers):
    files = folder / "benchmarks"
    print(f"{'shift in bands':32}", *(f"{shift:>6}" for shift in SHIFTS))
    for unmixer in unmixers:
        rows = {
            "HySU, %": hysu(folder, unmixer),
            "Samson, x 1000": benchmark(files / "Samson.mat", files / "Samson_GT.mat", unmixer),
            "Jasper, x 1000": benchmark(
                files / "jasperRidge2_R198.mat", files / "Jasper_GT.mat", unmixer
            ),
        }
        for name, errors in rows.items():
            print(f"{unmixer:14} {name:17}", *(f"{error:6.1f}" for error in errors), flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", mirost.MirostWarning)
    main(Path(sys.argv[1]), sys.argv[2:] or ["recalibrated", "nnls", "fcls", "transport"])
