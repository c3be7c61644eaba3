"""The profiles of the major and minor keys, fitted to the signatures of scores."""

from __future__ import annotations

import numpy as np
import torch

from mirost.learning.beats.corpus import Piece
from mirost.learning.beats.hearing import mishear
from mirost.learning.beats.playing import Rng
from mirost.refiners.key import tallies, turned

_TRIADS = [0, 4, 7], [9, 0, 4]  # of a major key and its relative minor


def excerpts(rng: Rng, pieces: list[Piece], each: int) -> tuple[np.ndarray, np.ndarray]:
    """The tallies of whole pieces, openings and middles, and their signatures' major tonics."""
    found, tonics = [], []
    for piece in pieces * each:
        times, sharps = piece.beats[:, 0], piece.beats[:, 4]
        start = 0 if rng.random() < 0.7 else rng.choice(times)
        stop = start + rng.choice([15, 30, 60, 120, 300])
        notes = piece.notes[slice(*piece.notes[:, 0].searchsorted([start, stop])), :4]
        if len(notes) > 20 and not np.isnan(first := sharps[times.searchsorted(start)]):
            notes = mishear(rng, notes, 0.3)
            onset, offset, midi, _ = notes[notes[:, 0].argsort()].T
            found.append(tallies(onset, offset, midi.astype(int)))
            tonics.append(7 * int(first) % 12)
    return np.array(found), np.array(tonics)


def fit_profiles(found: np.ndarray, tonics: np.ndarray) -> np.ndarray:
    """Modes x kinds of evidence x degrees.

    A signature does not tell the mode. Each profile starts as its triad, and stays with its mode
    because that explains the signatures best.
    """
    start = torch.zeros(2, *found.shape[1:])
    for mode, triad in enumerate(_TRIADS):
        start[mode, :, triad] = 1
    profiles = start.clone().requires_grad_()
    seen, wanted = torch.from_numpy(turned(found)).float(), torch.from_numpy(tonics)
    optimiser = torch.optim.Adam([profiles], 0.05)
    for _ in range(300):
        scores = torch.einsum("mtp,nstp->nsm", profiles, seen).logsumexp(2)
        loss = torch.nn.functional.cross_entropy(scores, wanted)
        optimiser.zero_grad()
        (loss + 3e-4 * (profiles - start).square().sum()).backward()
        optimiser.step()
    return profiles.detach().numpy()
