"""Made mixtures of known make-up, as the instruments of several fields would give them."""

from typing import NamedTuple

import numpy as np


class Field(NamedTuple):
    title: str
    axis: np.ndarray
    width: float
    peaks: int  # in a component
    lorentzian: float  # its share of a peak's shape
    background: float  # at most, over the highest peak


CURVES = {
    "raman": Field("Raman shift (cm-1)", np.linspace(200, 1800, 1600), 10, 9, 0.7, 2),
    "infrared": Field("Wavenumber (cm-1)", np.linspace(4000, 400, 1868), 22, 10, 0.4, 0.2),
    "chromatogram": Field("Time (min)", np.linspace(0, 12, 2400), 0.1, 1, 0, 0.3),
    "broad bands": Field("Wavelength (nm)", np.linspace(200, 700, 500), 50, 2, 0, 0),
}
FIELDS = [*CURVES, "mass spectrum"]


def save(path, axis, values, header=""):
    path.parent.mkdir(exist_ok=True)
    np.savetxt(path, np.c_[axis, values], "%.8g", ",", header=header, comments="")
    return path


def bell(axis, place, width, lorentzian=0.0):
    """A peak of area 1."""
    squares = (2 * (axis - place) / width) ** 2
    gauss, lorentz = 2.0**-squares / 1.0645, 2 / np.pi / (1 + squares)
    return (lorentzian * lorentz + (1 - lorentzian) * gauss) / width


def make(folder, field, seed, foreign=0.0):
    """Write mix.csv and library/ with four components, and return their true scales."""
    random = np.random.default_rng(seed)
    scales = random.dirichlet([2] * 4) * (1 - foreign)
    maker = _sticks if field == "mass spectrum" else _curves
    title, mixture, library = maker(random, CURVES.get(field), [*scales, foreign])
    save(folder / "mix.csv", *mixture, f"{title},signal")
    for name, component in zip("abcd", library, strict=False):
        save(folder / "library" / f"{name}.csv", *component, f"{title},signal")
    return scales


def _curves(random, field, scales):
    title, axis, width, count, lorentzian, background = field
    along = np.linspace(0, 1, len(axis))
    slip = min(width, np.ptp(axis) / 80)
    offset, widening = random.uniform(-1, 1) * slip, random.uniform(0.9, 1.3)
    slots = random.permutation(np.cumsum(random.uniform(4, 18, len(scales))) * width + 1)
    mixture, library = 0, []
    for scale, slot in zip(scales, slots, strict=True):
        places = np.quantile(axis, random.uniform(0.08, 0.92, count)) if count > 1 else np.r_[slot]
        widths = width * random.uniform(0.7, 1.5, count)
        areas = random.dirichlet([2] * count)
        pure = bell(axis[:, None], places, widths, lorentzian) @ areas
        library.append((axis, random.normal(pure, pure.max() / 500)))
        moved = places + offset + slip * random.normal(random.uniform(-0.3, 0.3), 0.1, count)
        mixture += scale * bell(axis[:, None], moved, widths * widening, lorentzian) @ areas
    hump = background * random.random() * np.exp(-(((along - random.random()) / 0.45) ** 2))
    return title, (axis, mixture + mixture.max() * random.normal(hump, 0.005)), library


def _sticks(random, _, scales):
    library, heights = [], np.zeros(200)
    for scale in scales:
        masses = np.unique(random.integers(27, random.integers(90, 200), 25))
        library.append((masses, random.dirichlet([0.5] * len(masses))))
        heights[masses] += scale * library[-1][1]
    masses = np.flatnonzero(heights)
    measured = random.normal(masses + random.uniform(-0.25, 0.25), 0.04)
    return "m/z", (measured, heights[masses] * random.normal(1, 0.05, len(masses))), library
