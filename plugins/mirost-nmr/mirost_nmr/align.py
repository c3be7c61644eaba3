"""Finding how far each component's spectrum lies from its place in the mixture."""

from __future__ import annotations

import numpy as np

_BLUR = 2.5  # bins; enough to hide differences in line shape
_ROUNDS = 3


def find_shifts(mixture: np.ndarray, components: np.ndarray, reach: int) -> np.ndarray:
    """For N bins and N x K components, the K moves that fit best by least squares, in bins.

    All move together by up to `reach`, as a wrong reference would move them. Then each moves alone
    by up to `reach` more, as a solvent would.
    """
    from scipy.ndimage import gaussian_filter1d
    from scipy.optimize import nnls

    target = gaussian_filter1d(mixture - mixture.mean(), _BLUR)
    blurred = gaussian_filter1d(components, _BLUR, axis=0).T
    steps = np.arange(-reach, reach + 1)

    def placed(shifts: np.ndarray) -> np.ndarray:
        return np.vstack([_moved(*pair) for pair in zip(blurred, shifts[:, None], strict=True)]).T

    misfits = [nnls(placed(np.full(len(blurred), step)), target)[1] for step in steps]
    common = steps[np.argmin(misfits)]
    shifts = np.full(len(blurred), float(common))
    for _ in range(_ROUNDS):
        for k, component in enumerate(blurred):
            current = placed(shifts)
            others = nnls(current, target)[0] > 0
            others[k] = False
            # Each move is scored by what it explains beyond the other components.
            basis = np.linalg.qr(current[:, others])[0]
            moves = _moved(component, common + steps)
            moves -= moves @ basis @ basis.T
            scores = moves @ target / (np.linalg.norm(moves, axis=1) + 1e-12)
            shifts[k] = common + (_peak(scores) - reach if scores.max() > 0 else 0)
    return shifts


def _moved(spectrum: np.ndarray, shifts: np.ndarray) -> np.ndarray:
    """A row for each shift, less its mean, so that a flat baseline changes no fit."""
    bins = np.arange(len(spectrum))
    rows = np.interp(bins - shifts[:, None], bins, spectrum, left=0, right=0)
    return rows - rows.mean(axis=1, keepdims=True)


def _peak(scores: np.ndarray) -> float:
    """Where a parabola through the best score and its neighbours is highest."""
    best = int(np.argmax(scores))
    if best in (0, len(scores) - 1):
        return best
    before, top, after = scores[best - 1 : best + 2]
    return best + (after - before) / (2 * (2 * top - before - after))
