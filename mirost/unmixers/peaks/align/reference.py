"""Finding a wrong reference, which moves the whole mixture further than any solvent would."""

from __future__ import annotations

import numpy as np

from mirost.unmixers.peaks.align.multiplets import multiplets
from mirost.unmixers.peaks.blurring import blur, moved

_BLUR = 4  # bins
_ABSENT = 0.25  # the most of the moved library's pattern that the mixture may lack


def find_reference(mixture: np.ndarray, components: np.ndarray, near: int, far: int) -> int:
    """The shift of up to `far` at which the library's pattern of peaks shows in the mixture.

    It is 0 if one of up to `near` does about as well, or if the likeness may be chance. Neither
    the mixture nor the components may have a baseline.
    """
    from scipy.optimize import nnls

    # Square roots weigh the places of peaks more than their heights, so a solvent does not rule.
    target = _pattern(mixture)
    patterns = np.column_stack([_pattern(one) for one in components.T])
    steps = np.arange(-min(far, len(target) - 1), min(far, len(target) - 1) + 1)
    size = 2 * len(target)
    waves = np.fft.rfft(target, size)[:, None] * np.fft.rfft(patterns, size, axis=0).conj()
    overlaps = np.fft.irfft(waves, axis=0)[steps]
    # The components' overlaps with each other are the same at every shift.
    gram = patterns.T @ patterns
    root = np.linalg.cholesky(gram + np.eye(len(gram)) * (1e-9 * gram.max() + 1e-30))
    goals = np.linalg.solve(root, overlaps.T).T
    amounts = np.array([nnls(root.T, goal)[0] for goal in goals])
    explained = (amounts * overlaps).sum(axis=1)
    best = int(np.argmax(explained))
    nearby = explained[np.abs(steps) <= near].max()
    model = moved(patterns @ amounts[best], steps[best])
    if (model - target).clip(0).sum() > _ABSENT * model.sum():
        return 0
    peaks = np.count_nonzero(np.bincount(multiplets(model), model) > 0.03 * model.sum())
    # One peak fits anywhere. Beside a solvent or a missing compound, so may a few, by chance.
    fewest, lead = (2, 1.03) if explained[best] > 0.9 * target @ target else (4, 1.8)
    return int(steps[best]) if peaks >= fewest and explained[best] > lead * nearby else 0


def _pattern(spectrum: np.ndarray) -> np.ndarray:
    smooth = blur(spectrum, _BLUR)
    noise = 3 * np.median(np.abs(smooth - blur(smooth, _BLUR)))
    return np.sqrt((smooth - noise).clip(0))
