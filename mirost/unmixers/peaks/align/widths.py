"""Giving each component's lines the width that they have in the mixture, as the shim set it."""

from __future__ import annotations

import numpy as np

from mirost.unmixers.peaks.align.components import BLUR
from mirost.unmixers.peaks.blurring import blur, levelled

# Line shapes to try, as a Gaussian's standard deviation and a Lorentzian's half width, in bins.
# The mixture is blurred by the first. A smaller or negative width then makes lines narrower.
_SHAPES = np.array(
    [(width, 0) for width in (BLUR, 0.5, 1.8, 3, 3.5, 4.2, 5, 6.5)]
    + [(BLUR, width) for width in (-3, -2, -1, -0.5, 0.5, 1, 2)]
)


def match_widths(mixture: np.ndarray, components: np.ndarray, baselines: np.ndarray) -> np.ndarray:
    """Each component so blurred that it best fits the mixture, once that has the usual blur."""
    from scipy.optimize import nnls

    bins, count = components.shape
    waves = 2 * np.pi * np.fft.rfftfreq(2 * bins)
    gauss, lorentz = _SHAPES.T[..., None]
    filters = np.exp(-((gauss * waves) ** 2) / 2 - lorentz * waves)
    shaped = np.fft.irfft(np.fft.rfft(components.T, 2 * bins)[:, None] * filters)[..., :bins]
    target, every, chosen = blur(mixture, BLUR), np.arange(count), np.zeros(count, int)

    def misfit(shapes: np.ndarray) -> float:
        model = shaped[every, shapes].T
        return float(nnls(levelled(model, baselines), levelled(target, baselines))[1])

    for changed in [every >= 0, *np.eye(count, dtype=bool)]:  # all together, then each alone
        chosen = min((np.where(changed, n, chosen) for n in range(len(_SHAPES))), key=misfit)
    return shaped[every, chosen].T
