"""The whole command's time and memory on a cube of 1000 x 1000 x 200, with 12 materials.

python benchmarks/speed.py [envi|geotiff]
"""

import os
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import rasterio

SIDE, BANDS, MATERIALS, STRIP = 1000, 200, 12, 20
SHIFT = 15  # nm
FORMATS = {
    "envi": {"driver": "ENVI"},
    "geotiff": {"driver": "GTiff", "tiled": True, "interleave": "pixel"},
}


def spectra(nanometres):
    random = np.random.default_rng(0)
    centres, widths = (
        random.uniform(400, 2400, (6, MATERIALS)),
        random.uniform(30, 200, (6, MATERIALS)),
    )
    return 0.7 * np.prod(
        1 - 0.5 * np.exp(-(((nanometres[:, None, None] - centres) / widths) ** 2)), 1
    )


def write_inputs(folder, form):
    random, nanometres = np.random.default_rng(1), np.linspace(400, 2390, BANDS)
    np.savetxt(folder / "library.csv", np.c_[nanometres, spectra(nanometres)], delimiter=",")
    layout = {"width": SIDE, "height": SIDE, "count": BANDS, "dtype": "float32"}
    place = {"crs": "EPSG:32633", "transform": rasterio.Affine(30, 0, 5e5, 0, -30, 4e6)}
    path = folder / ("scene.img" if form == "envi" else "scene.tif")
    with rasterio.open(path, "w", **FORMATS[form], **layout, **place) as file:
        file.descriptions = [f"{x} nm" for x in nanometres]
        for top in range(0, SIDE, STRIP):
            pixels = (
                spectra(nanometres + SHIFT) @ random.dirichlet([0.3] * MATERIALS, STRIP * SIDE).T
            )
            pixels += 0.005 * random.standard_normal(pixels.shape, np.float32)
            file.write(pixels.reshape(BANDS, STRIP, SIDE), window=((top, top + STRIP), (0, SIDE)))
    return path


def main(form):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        # In a process of its own, since a child starts with its parent's peak of memory.
        with ProcessPoolExecutor(1) as pool:
            scene = pool.submit(write_inputs, folder, form).result()
        words = [sys.executable, "-m", "mirost", "unmix", scene, "--recipe", "hyperspectral"]
        words += ["--library", folder / "library.csv", "-o", folder / "maps.tif"]
        start = time.perf_counter()
        _, status, usage = os.wait4(os.posix_spawn(sys.executable, words, os.environ), 0)
        wall, cpu = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
    if status:
        sys.exit("The command failed.")
    print(f"{form}: {wall:.1f} s ({cpu:.1f} s CPU), {usage.ru_maxrss / 1024:.0f} MB at the peak")


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "envi")
