"""A choice for each stretch of music, such as a key or a clef, that changes only where it pays."""

from __future__ import annotations

import numpy as np


def cheapest_path(costs: np.ndarray, change: np.ndarray) -> np.ndarray:
    """A column for each row of `costs`; going from column b to column a costs ``change[a, b]``."""
    total = np.array(costs, float)
    for row in range(1, len(total)):
        total[row] += (total[row - 1] + change).min(axis=1)
    path = [total[-1].argmin()]
    for earlier in total[-2::-1]:
        path.append((earlier + change[path[-1]]).argmin())
    return np.array(path[::-1])
