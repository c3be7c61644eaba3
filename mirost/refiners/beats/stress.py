"""Plain signs of beats and downbeats, which hold in real music that the networks never met."""

from __future__ import annotations

import numpy as np

from mirost.refiners.beats.events import Events
from mirost.refiners.beats.smoothing import running_mean

_ATTACK, _HARMONY, _BASS = 12.0, 1.5, 0.5  # what each counts for, in log odds
_EARLY, _NEAR = 0.05, 0.08  # seconds by which a beat's notes may come before it, or miss it
_NO_BASS = 75  # as a MIDI number


def beat_stress(events: Events) -> np.ndarray:
    """How much harder each event's attack is than those around it."""
    attack = events.attacks.mean(axis=1)
    return _ATTACK * (attack - running_mean(attack, 16))


def downbeat_stress(beats: np.ndarray, events: Events) -> np.ndarray:
    """How much more the harmony changes at each beat, and how much lower its bass is."""
    if len(beats) < 6:
        return np.zeros(len(beats))
    onset, _, midi, _ = events.notes.T
    chroma = np.pad(np.sqrt(_sounding(beats, events.notes)), ((0, 0), (2, 2)))
    past, coming = 0.6 * chroma[:, :-4] + chroma[:, 1:-3], chroma[:, 2:-2] + 0.6 * chroma[:, 3:-1]
    norms = np.linalg.norm(past, axis=0) * np.linalg.norm(coming, axis=0)
    change = 1 - (past * coming).sum(axis=0) / (norms + 1e-6)
    nearest = (beats.searchsorted(onset + _NEAR) - 1).clip(0)
    struck, lowest = np.abs(onset - beats[nearest]) < _NEAR, np.full(len(beats), float(_NO_BASS))
    np.minimum.at(lowest, nearest[struck], midi[struck])
    return _HARMONY * _unusual(change) - _BASS * _unusual(lowest)


def _sounding(beats: np.ndarray, notes: np.ndarray) -> np.ndarray:
    """Pitch classes x beats: the seconds for which each sounds."""
    edges = np.r_[beats, 2 * beats[-1] - beats[-2]] - _EARLY

    def elapsed(times: np.ndarray) -> np.ndarray:
        """At each edge, the sum of the time since each of the earlier `times`."""
        times = np.sort(times)
        earlier = times.searchsorted(edges)
        return earlier * edges - np.r_[0, np.cumsum(times)][earlier]

    classes = (notes[notes[:, 2] % 12 == one] for one in range(12))
    return np.diff([elapsed(own[:, 0]) - elapsed(own[:, 1]) for own in classes]).clip(0)


def _unusual(values: np.ndarray) -> np.ndarray:
    return (values - running_mean(values, 8)) / (values.std() + 0.01)
