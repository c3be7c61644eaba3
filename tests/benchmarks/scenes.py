"""The hyperspectral plugin's error on real scenes whose wavelengths are off by 0 to 4 bands."""

from dataclasses import replace

import numpy as np
from mirost_hyperspectral.scene import Scene
from scipy.io import loadmat

import mirost

TARGET_PIXELS = 18.37  # 3 x 3 m, in pixels of 0.7 m
TARGETS = ["Bitumen", "Red Metal Sheets", "Blue Fabric", "Red Fabric", "Green Fabric"]
SLOW_STRIDE = 67  # transport gets one pixel in so many; a prime visits every column
UNMIXERS = "recalibrated", "nnls", "fcls", "transport"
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


def table(title, errors):
    """A row for each unmixer, of the `errors(unmixer)` at each shift."""
    yield title, *SHIFTS
    for unmixer in UNMIXERS:
        yield f"`{unmixer}`", *(f"{error:.1f}" for error in errors(unmixer))


def hysu(bench):
    folder = bench.data / "hyperspectral/hysu"
    scene, library = whole(folder / "Large.hdr"), folder / "DLR_HySU_HS_library_ASCII.txt"

    def errors(unmixer):
        recipe = {"extends": "hyperspectral", "unmixer": unmixer}
        for shift in SHIFTS:
            found = mirost.unmix(miscalibrated(scene, shift), recipe=recipe, library=library)
            areas = found.values[[found.names.index(name) for name in TARGETS]].sum(axis=1)
            yield 100 * np.abs(areas / TARGET_PIXELS - 1).mean()

    return table("HySU, mean error of the targets' areas in %", errors)


def with_abundances(bench, title, name, library_name):
    folder = bench.data / "hyperspectral/benchmarks"
    scene, library = whole(folder / name), folder / library_name
    truth = loadmat(library)["A"].reshape(-1, *scene.attributes["shape"], order="F")
    truth = truth.reshape(len(truth), -1)

    def errors(unmixer):
        some = slice(None, None, SLOW_STRIDE if unmixer == "transport" else 1)
        recipe = {"extends": "hyperspectral", "unmixer": unmixer}
        for shift in SHIFTS:
            found = mirost.unmix(miscalibrated(scene, shift)[some], recipe=recipe, library=library)
            yield 1000 * np.sqrt(np.mean((found.values - truth[:, some]) ** 2))

    return table(f"{title}, RMSE \N{MULTIPLICATION SIGN} 1000", errors)


def samson(bench):
    return with_abundances(bench, "Samson", "Samson.mat", "Samson_GT.mat")


def jasper(bench):
    return with_abundances(bench, "Jasper Ridge", "jasperRidge2_R198.mat", "Jasper_GT.mat")
