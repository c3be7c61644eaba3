"""How well each chord fits each beat: by optimal transport, and by the network."""

from __future__ import annotations

import numpy as np

from mirost.core.problem import check_costs
from mirost.core.stages import Cost
from mirost.model.file import Model
from mirost.notes.harmony import QUALITIES
from mirost.refiners.chords import vocabulary
from mirost.refiners.chords.evidence import Sounding

_ENTROPY, _ROUNDS = 0.15, 12
_BASS, _OTHER_BASS = (
    0.3,
    0.1,
)  # what a bass on the root is worth, and a share of that for other tones
# Chords of four tones fit stray notes better than triads do, and so must fit by this much more.
_RARITY = {"maj": 0, "min": 0, "7": 0.1, "min7": 0.12, "maj7": 0.12, "dim": 0.12}
_RARITY |= {"hdim7": 0.16, "dim7": 0.14, "sus4": 0.14, "sus2": 0.17, "aug": 0.22}
_BEATS = 512  # that are worked on at once


def pitch_class_cost(source: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Nothing between equal pitch classes, less from a tone's fifth, and 1 between all others."""
    semitones = (source[:, None] - target) % 12
    return np.select([semitones == 0, semitones == 7], [0, 0.7], 1.0)


def by_transport(sounding: Sounding, cost: Cost, caution: float) -> np.ndarray:
    """Beats x chords: less the cost of carrying a beat's pitches to equal shares of the tones."""
    classes = np.arange(12.0)
    costs = check_costs(cost(classes, classes), (12, 12), "The cost of chords")
    chroma, bass = sounding.chroma(), sounding.bass_shares()
    mass = chroma.sum(axis=0)
    shares = (chroma + 1e-6) / (mass + 12e-6)
    fit = np.empty((vocabulary.COUNT, len(mass)))
    for name, steps in QUALITIES.items():
        tones = (np.arange(12)[:, None] + steps) % 12
        to_tones = costs[:, tones].transpose(1, 0, 2)  # roots x pitch classes x tones
        fit[vocabulary.rows_of(name)] = -_carrying_cost(shares, to_tones) * mass / (mass + 0.2)
        fit[vocabulary.rows_of(name)] -= caution * _RARITY[name]
    on_root = bass[vocabulary.ROOT]
    return (fit + _BASS * (on_root + _OTHER_BASS * (vocabulary.TONES @ bass - on_root))).T


def _carrying_cost(shares: np.ndarray, costs: np.ndarray) -> np.ndarray:
    """Sinkhorn's iterations, for every root and beat at once."""
    costs = np.minimum(costs, 30 * _ENTROPY)  # a forbidden move is only very dear
    kernel = np.exp(-costs / _ENTROPY)
    to_tones = np.ones((len(costs), costs.shape[2], shares.shape[1]))
    for _ in range(_ROUNDS):
        from_pitches = shares / (kernel @ to_tones)
        to_tones = 1 / costs.shape[2] / (kernel.mT @ from_pitches)
    return (from_pitches * ((kernel * costs) @ to_tones)).sum(axis=1)


def by_network(model: Model, channels: np.ndarray) -> np.ndarray:
    """Beats x chords, and "no chord" last: the logarithms of their probabilities."""
    before, after = model.context
    padded = np.pad(channels, ((before, after), (0, 0), (0, 0)), mode="edge")
    firsts = range(0, len(channels), _BEATS)
    odds = np.vstack([model.run(channels=padded[n : n + before + _BEATS + after]) for n in firsts])
    return odds - np.logaddexp.reduce(odds, axis=1, keepdims=True)
