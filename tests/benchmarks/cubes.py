"""The hyperspectral plugin's time and memory, on made scenes of 200 bands."""

import tempfile
import time
from pathlib import Path

import numpy as np
import rasterio
from processes import measure, mirost_command
from scipy.optimize import nnls

NANOMETRES = np.linspace(400, 2390, 200)
SIDE, MATERIALS, STRIP = 1000, 12, 20
SHIFT = 15  # nm
FORMATS = {
    "ENVI": ("scene.img", {"driver": "ENVI"}),
    "tiled GeoTIFF": ("scene.tif", {"driver": "GTiff", "tiled": True, "interleave": "pixel"}),
}
FAMILIES, TWINS, LINES, SAMPLES = 200, 10, 80, 250  # of the large library, and of its scene
CHECKED = 50  # pixels that SciPy unmixes too


def few_spectra(nanometres):
    random = np.random.default_rng(0)
    centres = random.uniform(400, 2400, (6, MATERIALS))
    widths = random.uniform(30, 200, (6, MATERIALS))
    dips = 0.5 * np.exp(-(((nanometres[:, None, None] - centres) / widths) ** 2))
    return 0.7 * np.prod(1 - dips, axis=1)


def many_spectra():
    """Families of near twins, with absorptions from narrow to broad, and a spectrometer's noise."""
    random, count = np.random.default_rng(0), FAMILIES * TWINS

    def drawn(low, high):
        return random.uniform(low, high, (8, FAMILIES)).repeat(TWINS, axis=1)

    centres = drawn(400, 2400) + random.normal(0, 8, (8, count))
    widths = np.exp(drawn(np.log(15), np.log(400)) + random.normal(0, 0.1, (8, count)))
    depths = drawn(0, 0.5) * random.uniform(0.7, 1.3, (8, count))
    dips = depths * np.exp(-(((NANOMETRES[:, None, None] - centres) / widths) ** 2))
    smooth = random.uniform(0.2, 0.9, count) * np.prod(1 - dips, axis=1)
    return np.round(smooth + random.normal(0, 0.001, smooth.shape), 6)


def new_scene(path, lines, samples, options):
    layout = {"width": samples, "height": lines, "count": len(NANOMETRES), "dtype": "float32"}
    place = {"crs": "EPSG:32633", "transform": rasterio.Affine(30, 0, 5e5, 0, -30, 4e6)}
    file = rasterio.open(path, "w", **options, **layout, **place)
    file.descriptions = [f"{x} nm" for x in NANOMETRES]
    return file


def unmixed(scene, spectra):
    """The cost of the whole command, which writes maps.tif beside the scene."""
    library, maps = scene.with_name("library.csv"), scene.with_name("maps.tif")
    np.savetxt(library, np.c_[NANOMETRES, spectra], "%.6f", ",")
    words = "--recipe", "hyperspectral", "--library", library, "-o", maps
    return measure(mirost_command("unmix", scene, *words))


def large_scene(bench):
    yield "Format", "Time and memory"
    for title, (name, options) in FORMATS.items():
        random, shifted = np.random.default_rng(1), few_spectra(NANOMETRES + SHIFT)
        with tempfile.TemporaryDirectory() as folder:
            with new_scene(scene := Path(folder, name), SIDE, SIDE, options) as file:
                for top in range(0, SIDE, STRIP):
                    pixels = shifted @ random.dirichlet([0.3] * MATERIALS, STRIP * SIDE).T
                    pixels += 0.005 * random.standard_normal(pixels.shape, np.float32)
                    window = (top, top + STRIP), (0, SIDE)
                    file.write(pixels.reshape(-1, STRIP, SIDE), window=window)
            yield title, unmixed(scene, few_spectra(NANOMETRES))


def large_library(bench):
    """Each pixel mixes four spectra, and is unlike its neighbours."""
    random, spectra, count = np.random.default_rng(1), many_spectra(), LINES * SAMPLES
    parts = spectra[:, random.integers(spectra.shape[1], size=(count, 4))]
    pixels = (parts * random.dirichlet([1] * 4, count)).sum(axis=2)
    pixels = (pixels + random.normal(0, 0.005, pixels.shape)).astype(np.float32)
    name, options = FORMATS["ENVI"]
    with tempfile.TemporaryDirectory() as folder:
        with new_scene(scene := Path(folder, name), LINES, SAMPLES, options) as file:
            file.write(pixels.reshape(-1, LINES, SAMPLES))
        cost = unmixed(scene, spectra)
        with rasterio.open(scene.with_name("maps.tif")) as maps:
            found = maps.read(window=((0, 1), (0, CHECKED)))[:, 0].T
    start = time.thread_time()
    amounts = np.array([nnls(spectra, one, maxiter=60_000)[0] for one in pixels.T[:CHECKED]])
    scipy_seconds = (time.thread_time() - start) / CHECKED
    gap = np.abs(found - amounts / amounts.sum(axis=1, keepdims=True)).max()
    yield "Measure", "Result"
    yield "Time and memory", cost
    yield "Processor time for a pixel", f"{1000 * cost.processor_seconds / count:.1f} ms"
    yield "The same for `scipy.optimize.nnls`", f"{1000 * scipy_seconds:.1f} ms"
    yield f"The most that their abundances differ, in {CHECKED} pixels", f"{gap:.6f}"
