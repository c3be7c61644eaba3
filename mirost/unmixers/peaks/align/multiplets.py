"""Moving a component's multiplets one by one, as pH and concentration do."""

from __future__ import annotations

import numpy as np

from mirost.unmixers.peaks.align.components import BLUR, ROUNDS
from mirost.unmixers.peaks.blurring import blur, levelled, moved

_VALLEY = 0.4  # of a peak's height: a dip to this parts it from a higher one
_FAINT = 0.01  # of the highest peak
_RELUCTANCE = 0.3  # the share of a multiplet that must gain a partner, for a move of the full reach


def multiplets(spectrum: np.ndarray) -> np.ndarray:
    """For each bin, the number of the group of lines that it belongs to, from 0."""
    smooth = blur(spectrum, BLUR)
    rises = np.diff(smooth) > 0
    tops = np.flatnonzero(np.r_[True, rises] & np.r_[~rises, True])
    cuts: list[int] = []
    last = None
    for top in tops[smooth[tops] > _FAINT * smooth.max()]:
        if last is not None:
            valley = last + int(np.argmin(smooth[last:top]))
            if smooth[valley] < _VALLEY * min(smooth[last], smooth[top]):
                cuts.append(valley)
            elif smooth[top] < smooth[last]:
                continue
        last = top
    return np.searchsorted(cuts, np.arange(len(spectrum)), "right")


def settle(
    mixture: np.ndarray, components: np.ndarray, baselines: np.ndarray, reach: int
) -> np.ndarray:
    """The components, with each multiplet moved by up to `reach` to where the mixture has room.

    A multiplet moves whole, so it cannot stand for two. Nor does a higher peak draw it: it moves
    only if the mixture falls short of it where it is.
    """
    from scipy.optimize import nnls

    if not reach:
        return components
    owners, pieces = [], []
    for owner, component in enumerate(components.T):
        groups = multiplets(component)
        pieces += [component * (groups == group) for group in range(groups[-1] + 1)]
        owners += [owner] * (groups[-1] + 1)
    belongs = np.eye(components.shape[1])[owners]
    target, blurred = blur(mixture, BLUR), blur(np.array(pieces).T, BLUR).T
    steps = np.arange(-reach, reach + 0.5, 0.5)
    placed, moves = blurred.copy(), np.zeros(len(pieces))
    for _ in range(ROUNDS):
        model = placed.T @ belongs
        amounts = nnls(levelled(model, baselines), levelled(target, baselines))[0]
        room = target - model @ amounts
        room -= np.median(room)
        sizes = amounts[owners] * np.abs(blurred).sum(axis=1)
        for n in np.argsort(-sizes)[: np.count_nonzero(sizes)]:
            amount, near = amounts[owners[n]], _around(blurred[n], reach)
            room += amount * placed[n]
            housed = np.minimum(amount * moved(blurred[n, near], steps), room[near].clip(0))
            gains = housed.sum(axis=1) - _RELUCTANCE * sizes[n] * np.abs(steps) / reach
            moves[n] = steps[np.argmax(gains)]
            placed[n] = moved(blurred[n], moves[n])
            room -= amount * placed[n]
    return np.column_stack([moved(*pair) for pair in zip(pieces, moves, strict=True)]) @ belongs


def _around(piece: np.ndarray, reach: int) -> slice:
    bins = np.flatnonzero(piece)
    return slice(max(bins[0] - reach - 1, 0), bins[-1] + reach + 2)
