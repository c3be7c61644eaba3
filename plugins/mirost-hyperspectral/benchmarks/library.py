"""The whole command's time and memory with a library of 2,000 spectra, beside SciPy's NNLS.

python benchmarks/library.py [LINES]

The scene has LINES lines of 250 pixels and 200 bands: by default 400, so 100,000 pixels.
"""

import os
import sys
import tempfile
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

SAMPLES, BANDS, FAMILIES, VARIANTS, CHECKED = 250, 200, 200, 10, 50
NANOMETRES = np.linspace(400, 2390, BANDS)


def library():
    """Families of near twins, with absorptions from narrow to broad, and a spectrometer's noise."""
    random, count = np.random.default_rng(0), FAMILIES * VARIANTS

    def drawn(low, high):
        return random.uniform(low, high, (8, FAMILIES)).repeat(VARIANTS, axis=1)

    centres = drawn(400, 2400) + random.normal(0, 8, (8, count))
    widths = np.exp(drawn(np.log(15), np.log(400)) + random.normal(0, 0.1, (8, count)))
    depths = drawn(0, 0.5) * random.uniform(0.7, 1.3, (8, count))
    dips = depths * np.exp(-(((NANOMETRES[:, None, None] - centres) / widths) ** 2))
    smooth = random.uniform(0.2, 0.9, count) * np.prod(1 - dips, axis=1)
    return np.round(smooth + random.normal(0, 0.001, smooth.shape), 6)


def write_inputs(folder, lines):
    """Each pixel mixes four spectra, and is unlike its neighbours."""
    random, spectra = np.random.default_rng(1), library()
    np.savetxt(folder / "library.csv", np.c_[NANOMETRES, spectra], "%.6f", ",")
    with (folder / "scene.img").open("wb") as file:
        for _ in range(lines):
            parts = spectra[:, random.integers(spectra.shape[1], size=(SAMPLES, 4))]
            line = (parts * random.dirichlet([1] * 4, SAMPLES)).sum(axis=2)
            file.write((line + random.normal(0, 0.005, line.shape)).astype("<f4").tobytes())
    header = f"ENVI\nsamples = {SAMPLES}\nlines = {lines}\nbands = {BANDS}\ndata type = 4\n"
    header += (
        f"byte order = 0\ninterleave = bil\nwavelength = {{{', '.join(map(str, NANOMETRES))}}}"
    )
    (folder / "scene.hdr").write_text(header, "utf-8")


def compare(folder, lines):
    import rasterio
    from scipy.optimize import nnls

    pixels = np.fromfile(folder / "scene.img", "<f4", BANDS * SAMPLES).reshape(BANDS, -1)
    spectra, start = library(), time.process_time()
    amounts = np.array([nnls(spectra, pixel, maxiter=60_000)[0] for pixel in pixels.T[:CHECKED]])
    each = (time.process_time() - start) / CHECKED
    with warnings.catch_warnings(action="ignore"), rasterio.open(folder / "maps.tif") as maps:
        found = maps.read(window=((0, 1), (0, CHECKED)))[:, 0].T
    gap = np.abs(found - amounts / amounts.sum(axis=1, keepdims=True)).max()
    print(
        f"SciPy on {CHECKED} pixels: {each * lines * SAMPLES:.0f} s CPU for all of them;", end=" "
    )
    print(f"abundances differ by {gap:.1g} at the most")


def main(lines):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        # In a process of its own, since a child starts with its parent's peak of memory.
        with ProcessPoolExecutor(1) as pool:
            pool.submit(write_inputs, folder, lines).result()
        words = [sys.executable, "-m", "mirost", "unmix", folder / "scene.hdr", "--recipe"]
        words += ["hyperspectral", "--library", folder / "library.csv", "-o", folder / "maps.tif"]
        start = time.perf_counter()
        _, status, usage = os.wait4(os.posix_spawn(sys.executable, words, os.environ), 0)
        wall, cpu = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
        if status:
            sys.exit("The command failed.")
        print(f"{lines * SAMPLES:,} pixels: {wall:.0f} s ({cpu:.0f} s CPU),", end=" ")
        print(f"{usage.ru_maxrss / 1024:.0f} MB at the peak")
        compare(folder, lines)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 400)
