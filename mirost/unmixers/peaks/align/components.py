"""Finding how far each component's spectrum lies from its place in the mixture."""

from __future__ import annotations

import numpy as np

from mirost.unmixers.peaks.blurring import blur, levelled, moved

BLUR = 2.5  # bins; enough to hide differences in line shape
ROUNDS = 3


def find_shifts(
    mixture: np.ndarray, components: np.ndarray, baselines: np.ndarray, reach: int
) -> np.ndarray:
    """The K moves that fit best by least squares.

    All move together by up to `reach`. Then each moves alone by up to `reach` more, as a solvent
    would move it.
    """
    from scipy.optimize import nnls

    target, blurred = levelled(blur(mixture, BLUR), baselines), blur(components, BLUR).T
    steps = np.arange(-reach, reach + 1)

    def placed(shifts: np.ndarray) -> np.ndarray:
        columns = [moved(*pair) for pair in zip(blurred, shifts, strict=True)]
        return levelled(np.column_stack(columns), baselines)

    misfits = [nnls(placed(np.full(len(blurred), step)), target)[1] for step in steps]
    common = steps[np.argmin(misfits)]
    shifts = np.full(len(blurred), float(common))
    for _ in range(ROUNDS):
        for k, component in enumerate(blurred):
            current = placed(shifts)
            others = nnls(current, target)[0] > 0
            others[k] = False
            # Each move is scored by what it explains beyond the other components.
            basis = np.linalg.qr(current[:, others])[0]
            moves = levelled(moved(component, common + steps).T, baselines).T
            moves -= moves @ basis @ basis.T
            scores = moves @ target / (np.linalg.norm(moves, axis=1) + 1e-12)
            shifts[k] = common + (_peak(scores) - reach if scores.max() > 0 else 0)
    return shifts


def _peak(scores: np.ndarray) -> float:
    """Where a parabola through the best score and its neighbours is highest."""
    best = int(np.argmax(scores))
    if best in (0, len(scores) - 1):
        return best
    before, top, after = scores[best - 1 : best + 2]
    return best + (after - before) / (2 * (2 * top - before - after))
