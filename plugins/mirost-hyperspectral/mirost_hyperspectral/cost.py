"""The price of moving reflectance between wavelengths."""

from __future__ import annotations

from typing import Annotated, Literal

import numpy as np
from annotated_types import Gt, Le

from mirost_hyperspectral.resample import band_spacing


class Wavelength:
    """A power of the distance between two wavelengths.

    Options:
        power: 2 for the squared distance, 1 for the distance itself.
        measure: Count distance in the scene's usual spacing of "bands", or in its "axis" unit.
    """

    def __init__(
        self,
        *,
        power: Annotated[float, Gt(0), Le(4)] = 2.0,
        measure: Literal["bands", "axis"] = "bands",
    ) -> None:
        self.power, self.measure = power, measure

    def __call__(self, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        unit = band_spacing(source) if self.measure == "bands" else 1
        return np.abs((source[:, None] - target) / unit) ** self.power
