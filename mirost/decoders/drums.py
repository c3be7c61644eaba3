"""Drum hits from the probabilities that the model of drums gives."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mirost.core.data import Activations
from mirost.decoders.assembly import peaks
from mirost.model.inputs import DRUM_KEYS

_REACH = 2  # frames to either side that a hit must top
_LENGTH = 2  # frames that a hit is given, which ends it before the next can start
_TOGETHER = 1.0  # frames between hits that count as at the same time
_PASSAGE = 125  # frames (4 s) to either side of a stroke, in which one instrument keeps the time
_KICK, _SNARE, _TOM = 36, 38, 45
# These count towards one stroke. The model is often sure that metal was struck, and unsure which.
_METAL = _CLOSED, _OPEN, _CRASH, _RIDE, _TAMBOURINE, _SHAKER = 42, 46, 49, 51, 54, 70
_FOR_A_SHAKER = 0.7  # a factor on its votes, since a faint hi-hat is like it and more common
_COVERED = 0.1  # the weight of a stroke's vote under a drum, whose own noise is like a hi-hat's
# A tambourine and a shaker are no part of the kit, so they have no threshold and give no hits.
_THRESHOLDS = {
    _KICK: 0.45,
    _SNARE: 0.4,
    _TOM: 0.2,
    _CLOSED: 0.4,
    _OPEN: 0.4,
    _CRASH: 0.2,  # it swells, so its onset is spread over more frames than a stroke adds up
    _RIDE: 0.6,
}
_FOR_A_TOM = 2.0  # a factor on its chance beside a kick or a snare, which are far more common


class _Strokes(NamedTuple):
    """The peaks in the summed chances of some keys."""

    frames: np.ndarray
    times: np.ndarray  # in frames too, but finer
    chances: np.ndarray  # keys x strokes


def summarise(block: Activations, pitches: np.ndarray) -> np.ndarray:
    """Frames x `DRUM_KEYS` x (onset, the root of the amplitude)."""
    chosen = (pitches[:, None] == DRUM_KEYS).astype(np.float32)
    onset, amplitude = (block.layers[f"drums_{name}"].T @ chosen for name in ("onset", "amplitude"))
    return np.stack([onset, np.sqrt(amplitude)], axis=-1).astype(np.float16)


def hits(frames: np.ndarray, strictness: float) -> np.ndarray:
    """Rows of start and end in frames, key, amplitude and confidence."""
    kicks, snares, toms = (
        _sure(frames, _strokes(frames, (key,)), key, strictness) for key in (_KICK, _SNARE, _TOM)
    )
    # The thud of a kick or a snare passes for a faint tom, and a tom's slap for a faint snare.
    toms = toms[~_outdone(toms, kicks, _FOR_A_TOM) & ~_outdone(toms, snares, _FOR_A_TOM)]
    snares = snares[~_outdone(snares, toms, 1 / _FOR_A_TOM)]

    metal = _strokes(frames, _METAL)
    covers = [_confidence_at(metal.times, drum) for drum in (kicks, snares, toms)]
    keys = _which_metal(metal, is_covered=np.any(covers, axis=0))
    return np.vstack([kicks, snares, toms, _sure(frames, metal, keys, strictness)])


def _strokes(frames: np.ndarray, keys: tuple[int, ...]) -> _Strokes:
    drums = [DRUM_KEYS.index(key) for key in keys]
    heard = np.pad(frames[:, drums, 0].T.astype(np.float32), ((0, 0), (_REACH, _REACH)))
    onset = heard.sum(axis=0, keepdims=True)
    _, columns = peaks(onset, onset[:, _REACH:-_REACH] > 0.02, _REACH, _REACH)
    around = heard[:, columns[:, None] + [-1, 0, 1]]  # keys x strokes x frames
    early, peak, late = around.sum(axis=0).T
    at = columns - _REACH
    return _Strokes(at, at + (late - early) / (early + peak + late), around.sum(axis=2))


def _sure(
    frames: np.ndarray, strokes: _Strokes, keys: int | np.ndarray, strictness: float
) -> np.ndarray:
    """The strokes that pass the thresholds of their keys, as the rows that `hits` gives."""
    times, confidence = strokes.times, strokes.chances.sum(axis=0)
    keys = np.broadcast_to(keys, len(times))
    drums = [DRUM_KEYS.index(key) for key in keys.tolist()]
    amplitudes = frames[strokes.frames, drums, 1].astype(float) ** 2
    thresholds = np.array([_THRESHOLDS.get(key, np.inf) for key in keys.tolist()])
    rows = np.column_stack([times, times + _LENGTH, keys, amplitudes, confidence])
    return rows[confidence > strictness * thresholds]


def _outdone(hits: np.ndarray, rivals: np.ndarray, times: float) -> np.ndarray:
    """Which hits come together with a rival that is more than so many `times` as sure."""
    return np.asarray(_confidence_at(hits[:, 0], rivals) > times * hits[:, 4])


def _confidence_at(times: np.ndarray, hits: np.ndarray) -> np.ndarray:
    """For each time, the confidence of one drum's hit at that time, or 0 if it has none."""
    if not len(hits):
        return np.zeros(len(times))
    # Two hits of one drum are further apart than that, so there is at most one such hit.
    hit = hits[np.searchsorted(hits[:, 0], times - _TOGETHER).clip(max=len(hits) - 1)]
    return np.where(np.abs(hit[:, 0] - times) < _TOGETHER, hit[:, 4], 0)


def _which_metal(strokes: _Strokes, is_covered: np.ndarray) -> np.ndarray:
    """Each stroke's key.

    One stroke seldom tells a hi-hat from a ride or a tambourine, so all the strokes of a passage
    vote on what keeps the time. A crash comes alone, and is judged alone.
    """
    closed, opened, crash, ride, tambourine, shaker = strokes.chances
    rivals = np.array([closed + opened, ride, tambourine + _FOR_A_SHAKER * shaker])
    votes = rivals * np.where(is_covered, _COVERED, 1)
    votes_before = np.pad(votes.cumsum(axis=1), ((0, 0), (1, 0)))
    start = np.searchsorted(strokes.times, strokes.times - _PASSAGE)
    end = np.searchsorted(strokes.times, strokes.times + _PASSAGE)
    winner = (votes_before[:, end] - votes_before[:, start]).argmax(axis=0)
    hi_hat = np.where(closed >= opened, _CLOSED, _OPEN)
    timekeeper = np.choose(winner, [hi_hat, _RIDE, _TAMBOURINE])
    is_cymbal = crash + ride > rivals.max(axis=0)
    return np.where(is_cymbal & (crash > ride), _CRASH, timekeeper)
