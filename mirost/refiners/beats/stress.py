"""Signs of beats and downbeats beside the answers of the networks that step from event to event."""

from __future__ import annotations

import numpy as np

from mirost.refiners.beats.events import Events
from mirost.refiners.beats.heads import Answers, is_steady
from mirost.refiners.beats.smoothing import running_mean

_ATTACK, _HARMONY, _BASS, _HELD = 8.0, 1.5, 0.7, 1.6  # what each counts for, in log odds
_STEADY_BASS = 3.0  # the same, towards a beat
_SOUNDS_LIKE_A_BEAT, _SOUNDS_LIKE_A_DOWNBEAT = 3.0, 2.2  # factors on the accents' log odds
_UNDER_RUBATO = 0.2  # a further factor
_NEUTRAL = 0.18  # the accent that speaks neither for a beat nor against it
_EARLY, _NEAR = 0.05, 0.08  # seconds by which a beat's notes may come before it, or miss it
_NO_BASS = 75  # as a MIDI number


def beat_stress(events: Events, answers: Answers) -> np.ndarray:
    """How much harder and lower each event is than those around it, and how like a beat."""
    attack = events.attacks.mean(axis=1)
    stress = _ATTACK * (attack - running_mean(attack, 16))
    if is_steady(answers):  # where chords fall between the beats, the bass still marks them
        lowest = np.full(len(events), float(_NO_BASS))
        np.minimum.at(lowest, events.owner, events.notes[:, 2])
        stress -= _STEADY_BASS * _unusual(lowest)
    if events.accents.any():
        odds = _log_odds(events.accents[:, 0]) - _log_odds(_NEUTRAL)
        stress += _SOUNDS_LIKE_A_BEAT * _trust(answers) * odds
    return stress


def accent_stress(beats: np.ndarray, events: Events, answers: Answers) -> np.ndarray:
    """How much more like a downbeat each beat sounds than those around it."""
    nearest = events.nearest(beats)
    beat, downbeat = events.accents[nearest].T
    odds = _log_odds((downbeat / (beat + 1e-6)).clip(0.02, 0.98))
    odds -= running_mean(odds, 8)
    sounded = np.abs(events.time[nearest] - beats) < _NEAR
    return np.asarray(_SOUNDS_LIKE_A_DOWNBEAT * _trust(answers) * sounded * odds)


def downbeat_stress(beats: np.ndarray, events: Events) -> np.ndarray:
    """How much more the harmony changes at each beat, and how much lower its bass is."""
    if len(beats) < 6:
        return np.zeros(len(beats))
    onset, _, midi, _ = events.notes.T
    chroma = np.pad(np.sqrt(_sounding(beats, events.notes)), ((0, 0), (2, 2)))
    past, coming = 0.6 * chroma[:, :-4] + chroma[:, 1:-3], chroma[:, 2:-2] + 0.6 * chroma[:, 3:-1]
    norms = np.linalg.norm(past, axis=0) * np.linalg.norm(coming, axis=0)
    change = 1 - (past * coming).sum(axis=0) / (norms + 1e-6)
    nearest, struck = _on_beats(beats, onset)
    lowest = np.full(len(beats), float(_NO_BASS))
    np.minimum.at(lowest, nearest[struck], midi[struck])
    return _HARMONY * _unusual(change) - _BASS * _unusual(lowest)


def held_stress(beats: np.ndarray, events: Events) -> np.ndarray:
    """How much longer each beat's longest note is than those of the beats around it."""
    longest = np.zeros(len(beats))
    if len(beats) < 6:
        return longest
    onset, offset, _, _ = events.notes.T
    nearest, struck = _on_beats(beats, onset)
    np.maximum.at(longest, nearest[struck], (offset - onset)[struck])
    return _HELD * _unusual(np.log1p(longest / np.gradient(beats)))


def _on_beats(beats: np.ndarray, onset: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each note's beat, and whether it starts on it."""
    nearest = (beats.searchsorted(onset + _NEAR) - 1).clip(0)
    return nearest, np.abs(onset - beats[nearest]) < _NEAR


def in_threes(beats: np.ndarray, events: Events) -> float:
    """How much better the figures recur after three and six beats than after two, four or eight."""
    if len(beats) < 16 or not len(events.notes):
        return 0.0
    onset, offset, midi, _ = events.notes.T
    sixths = np.rint(6 * np.interp(onset, beats, np.arange(len(beats)))).astype(int)
    register = np.searchsorted(np.quantile(midi, [0.25, 0.5, 0.75]), midi)
    struck = np.zeros((len(beats), 6, 4))
    np.add.at(struck, (sixths // 6, sixths % 6, register), np.sqrt((offset - onset).clip(0, 3)))
    figures = np.sqrt(struck).reshape(len(beats), -1)
    figures -= running_mean(figures, 6)

    def likeness(*lags: int) -> float:
        products = [np.mean(figures[lag:] * figures[:-lag]) for lag in lags]
        return float(np.mean(products) / (np.mean(figures**2) + 1e-9))

    return likeness(3, 6) - likeness(2, 4, 8)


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


def _trust(answers: Answers) -> float:
    """Accents tell most in steady music. A soloist's notes tell more than their sound."""
    return 1.0 if is_steady(answers) else _UNDER_RUBATO


def _log_odds(chance: np.ndarray | float) -> np.ndarray:
    return np.asarray(np.log((chance + 1e-3) / (1.001 - chance)))


def _unusual(values: np.ndarray) -> np.ndarray:
    return (values - running_mean(values, 8)) / (values.std() + 0.01)
