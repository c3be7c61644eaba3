"""Entropic transport of spectral peaks to notes, whose pitches move to where their mass lies."""

from __future__ import annotations

import numpy as np

from mirost.refiners.bends.peaks import Peaks

_WIDTHS = (0.8, 0.4, 0.25, 0.15)  # semitones: each round trusts the last one's pitches more
_PARTIALS = 10
_NOISE = 0.01  # the affinity of a target that takes what no note explains
_REACH = 2.0  # semitones; further away, it is another note


def follow(peaks: Peaks, frames: np.ndarray, midi: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """How far each sounding note is from its `midi`, and the share of mass that says so.

    There is an entry for each note in each frame, in the order of their `frames`.
    """
    starts = np.flatnonzero(np.diff(frames, prepend=-1))
    counts = np.diff(starts, append=len(frames))
    above, mass = peaks.pitch[frames] - midi.astype(np.float32)[:, None], peaks.mass[frames]
    bend = np.zeros((len(frames), 1), np.float32)
    for step, width in enumerate(_WIDTHS):
        if step < 2:  # later, a note moves too little for a peak to become another partial
            partial = np.rint(np.exp2((above - bend) / 12)).clip(1, _PARTIALS)
            implied = above - 12 * np.log2(partial)
        miss = implied - bend
        affinity = np.exp(np.maximum(miss * miss * (-0.5 / width**2), -20)) / partial
        share = affinity / (np.add.reduceat(affinity, starts) + _NOISE).repeat(counts, axis=0)
        weights = mass * share * share * share  # a partial that two notes share counts for little
        support = weights.sum(axis=1)
        bend += (np.einsum("ij,ij->i", weights, miss) / (support + 1e-12))[:, None]
        bend = bend.clip(-_REACH, _REACH)
    return bend[:, 0], support / (peaks.mass.sum(axis=1)[frames] + 1e-12)
