"""What a file holds, whatever its format."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

import numpy as np


class Contents(NamedTuple):
    ppm: np.ndarray
    intensities: np.ndarray  # a column for each name
    names: list[str]
    files: list[Path]
    time: float | None = None  # of the measurement, in seconds since 1970
