"""A library made of the scene's own purest pixels."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated

import numpy as np
from annotated_types import Ge, Le

from mirost import MirostError, MirostWarning, Spectra, Templates
from mirost_hyperspectral.pixels import sample_pixels

MOST = 30

_PIXELS = 20_000
_MOST_GUESSED = 12
_LEFT = 0.025  # of the pixels' size: what the guessed count may leave unexplained, beside noise
_ALIKE = 2  # times the usual misfit: pixels so close to a corner are of the same material
_STRAY = 5  # times the usual noise: such a pixel is a defect


class Endmembers:
    """The scene's own most extreme spectra, by N-FINDR, for when there is no library.

    They are named "endmember 1" and so on, from the darkest to the brightest.

    Options:
        count: How many to find. By default, as many as explain all but 2.5% of the pixels.
    """

    needs = ("input",)

    def __init__(self, *, count: Annotated[int, Ge(2), Le(MOST)] | None = None) -> None:
        self.count = count

    def __call__(
        self,
        like: Spectra,
        read: Callable[[Path], Spectra],
        blocks: Callable[[], Iterator[Spectra]],
    ) -> Templates:
        pixels = sample_pixels(blocks(), _PIXELS)
        covered = np.isfinite(pixels).sum(axis=1) > 0.9 * pixels.shape[1]
        pixels = pixels[covered][:, np.isfinite(pixels[covered]).all(axis=0)]
        if min(pixels.shape) <= (self.count or 2):
            raise MirostError(
                f"The scene has {pixels.shape[1]} whole pixels of {len(pixels)} bands, too few to "
                "find the endmembers in; lower dictionary.count, or give a library."
            )
        roughness = np.abs(np.diff(pixels, 2, axis=0)).max(axis=0, initial=0)
        pixels = pixels[:, roughness <= _STRAY * np.quantile(roughness, 0.99)]
        count = self.count or _guess(pixels)
        found = _corners(pixels, count)
        values = np.zeros((len(like.axis), count))
        values[covered] = found[:, np.argsort(found.mean(axis=0))]
        names = [f"endmember {n + 1}" for n in range(count)]
        spectra = Spectra(values[covered], like.axis[covered], like.unit, labels=names)
        return Templates(values, names, attributes={"covered": covered, "endmembers": spectra})


def _guess(pixels: np.ndarray) -> int:
    powers = np.linalg.eigvalsh(pixels @ pixels.T)[::-1].clip(0)[: min(pixels.shape)]
    signal = (powers - np.median(powers)).clip(0)
    left = np.sqrt(np.cumsum(signal[::-1])[::-1] / powers.sum())
    count = int(np.clip(np.count_nonzero(left > _LEFT), 2, _MOST_GUESSED))
    message = f"The scene is taken to hold {count} materials; if you know, set dictionary.count."
    warnings.warn(message, MirostWarning, stacklevel=2)
    return count


def _corners(pixels: np.ndarray, count: int) -> np.ndarray:
    """The corners of the largest simplex among the pixels, each averaged with its likes."""
    centred = pixels - pixels.mean(axis=1, keepdims=True)
    powers, directions = np.linalg.eigh(centred @ centred.T)
    if powers[-(count - 1)] <= 1e-12 * np.sum(pixels**2):
        raise MirostError(
            f"The scene does not hold {count} different spectra; lower dictionary.count."
        )
    places = directions[:, -(count - 1) :].T @ centred
    corners = [int(np.linalg.norm(places, axis=0).argmax())]
    beyond = places - places[:, corners]
    while len(corners) < count:  # each is the furthest from the flat through those before
        corners.append(int(np.linalg.norm(beyond, axis=0).argmax()))
        way = beyond[:, corners[-1]] / np.linalg.norm(beyond[:, corners[-1]])
        beyond = beyond - np.outer(way, way @ beyond)
    points = np.r_[places / np.abs(places).max(), np.ones((1, places.shape[1]))]
    for _ in range(10 * count):
        # Putting a pixel in a corner's place multiplies the volume by its weight on that corner.
        gains = np.abs(np.linalg.solve(points[:, corners], points))
        corner, pixel = np.unravel_index(gains.argmax(), gains.shape)
        if gains[corner, pixel] < 1 + 1e-6:
            break
        corners[corner] = int(pixel)
    misfit = np.sqrt(powers[: -(count - 1)].sum().clip(0) / pixels.shape[1])
    near = (np.linalg.norm(places - places[:, [n]], axis=0) <= _ALIKE * misfit for n in corners)
    return np.column_stack([pixels[:, alike].mean(axis=1) for alike in near])
