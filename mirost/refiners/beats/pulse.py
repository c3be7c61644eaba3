"""Placing the beats, by dynamic programming over each beat's time and length."""

from __future__ import annotations

import numpy as np

from mirost.refiners.beats.heads import PERIODS, PHASES, SWAYS, Answers, is_steady
from mirost.refiners.beats.smoothing import running_mean, running_median

_RATE = 50  # frames a second
_CHUNK = 3000  # frames whose gains are held at once
_SNAP = 0.05  # seconds from which a beat moves onto an event

_PHASE, _PERIOD = 0.5, 0.15  # what these answers count for, beside an event's role
_STEADY_PHASE = 0.25  # a groove's syncopations mislead that answer
_EMPTY = 1.0  # the cost of a beat with no event on it
_STIFFNESS = 0.35  # the cost of changing the tempo by the usual sway
_STIFFEST = 60.0  # or a steady beat could not alternate between two whole numbers of frames
_USUAL = 16  # beats on each side that set a steady beat's usual length
_TRUE_TO_TEMPO, _NEAR_TEMPO = 0.03, 0.15  # how far such a beat's length may stray freely; at all
_STRAYING = 200.0  # the cost of straying further, for each unit of the length's logarithm


def place_beats(time: np.ndarray, answers: Answers, shortest: float, longest: float) -> np.ndarray:
    """The times of the beats among events, each from `shortest` to `longest` seconds long.

    Beside the networks' `answers` is each event's "stress", which adds to its log odds of a beat.
    """
    beats = _place(time, answers, shortest, longest)
    if len(beats) < 8 or not is_steady(answers):
        return beats
    # A band may stress the off-beats for some bars. Following it takes a few beats of another
    # length, so the beats are placed once more, and held to the length that they mostly had.
    usual = np.interp(time, (beats[1:] + beats[:-1]) / 2, running_median(np.diff(beats), _USUAL))
    lengths = (1 - _NEAR_TEMPO) * usual.min(), (1 + _NEAR_TEMPO) * usual.max()
    return _place(time, answers | {"usual": usual}, *lengths)


def _place(time: np.ndarray, answers: Answers, shortest: float, longest: float) -> np.ndarray:
    count = round(36 * np.log2(longest / shortest))
    lengths = np.unique(np.rint(_RATE * np.geomspace(shortest, longest, count)).astype(int))
    origin = time[0] - lengths[-1] / _RATE
    frames = _best_frames((time - origin) * _RATE, answers, lengths)
    beats = _snap(origin + frames / _RATE, time, 1 - answers["role"][:, 0])
    return beats[(beats > time[0] - 0.07) & (beats < time[-1] + 0.07)]


def _best_frames(at: np.ndarray, answers: Answers, lengths: np.ndarray) -> np.ndarray:
    """The frames of the best beats, for events `at` frames from `lengths[-1]` on."""
    longest, kinds = lengths[-1], np.arange(len(lengths))
    size = int(at[-1]) + 3
    logs = np.log(lengths)
    # The steadier the network finds the playing, the more a change of tempo costs.
    sway = np.exp(running_mean(answers["sway"] @ np.log(SWAYS), 30))
    stiffness = np.minimum(_STIFFNESS / sway, _STIFFEST)
    trust = _STEADY_PHASE if is_steady(answers) else _PHASE  # in the answers to "phase"
    came_from = np.zeros((size, len(lengths)), np.uint8)
    totals = np.zeros((longest, len(lengths)))  # by a beat's frame, and its length
    for start in range(0, size, _CHUNK):
        stop = min(start + _CHUNK, size)
        totals = np.vstack([totals[-longest:], _gains(at, answers, lengths, start, stop, trust)])
        # No beat depends on one less than the shortest length before it.
        for first in range(start, stop, lengths[0]):
            frames = np.arange(first, min(first + lengths[0], stop))
            rows = frames - start + longest
            places = logs * stiffness[min(at.searchsorted(first), len(at) - 1)]
            best, came_from[frames] = _best_less_distance(
                totals[rows[:, None] - lengths, kinds], places
            )
            totals[rows] += best
    # The last beat must reach past the last event.
    ends = np.where(np.arange(-longest, 0)[:, None] + lengths >= 0, totals[-longest:], -np.inf)
    row, kind = np.unravel_index(ends.argmax(), ends.shape)
    found = [size - longest + int(row)]
    while (earlier := found[-1] - lengths[kind := came_from[found[-1], kind]]) >= 0:
        found.append(earlier)
    return np.array(found[::-1])


def _best_less_distance(values: np.ndarray, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each column, the best of a row's values less the distance of their places, and its index.

    One sweep from each side does this in linear time.
    """
    index = np.arange(len(places))
    sides = np.stack([values + places, (values - places)[:, ::-1]])
    best = np.maximum.accumulate(sides, axis=2)
    where = np.maximum.accumulate((sides == best) * index, axis=2)
    below, above = best[0] - places, best[1, :, ::-1] + places
    return np.maximum(below, above), np.where(
        below >= above, where[0], index[-1] - where[1, :, ::-1]
    )


def _gains(
    at: np.ndarray, answers: Answers, lengths: np.ndarray, start: int, stop: int, trust: float
) -> np.ndarray:
    """Frames x lengths: how well a beat that starts there and lasts so long fits its events."""
    near = slice(*at.searchsorted([start - 3, stop + lengths[-1]]))
    gains = np.zeros((stop - start, len(lengths)))
    if "usual" in answers:
        usual = np.interp(np.arange(start, stop)[:, None] + lengths / 2, at, answers["usual"])
        gains -= _STRAYING * (np.abs(np.log(lengths / _RATE / usual)) - _TRUE_TO_TEMPO).clip(0)
    at, size = at[near] - start, stop - start
    frame = np.rint(at).astype(int)[:, None]

    def spread(values: np.ndarray, frames: np.ndarray) -> np.ndarray:
        return np.bincount(frames.clip(-1, size).ravel() + 1, values.ravel(), size + 2)[1:-1]

    between = answers["role"][near, :1]
    odds = np.log((1.01 - between) / (between + 0.01)) + answers["stress"][near, None] + _EMPTY
    around = frame + np.arange(-2, 3)
    on_beat = spread(odds * np.exp(-0.5 * ((around - at[:, None]) / 1.5) ** 2), around) - _EMPTY
    phase = answers["phase"][near]
    phase = 0.6 * phase + 0.2 * (np.roll(phase, 1, axis=1) + np.roll(phase, -1, axis=1))
    phase = trust * np.log(phase + 0.01)
    octaves = np.log2(lengths / _RATE).clip(*np.log2(PERIODS[[0, -1]])) - np.log2(PERIODS)[:, None]
    period = _PERIOD * np.log(answers["period"][near] @ np.exp(-0.5 * (octaves / 0.1) ** 2) + 0.003)
    for kind, length in enumerate(lengths):
        since = np.arange(length)
        below, share = np.divmod(since * PHASES / length, 1)
        below = below.astype(int)
        fit = phase[:, below] * (1 - share) + phase[:, (below + 1) % PHASES] * share
        gains[:, kind] += on_beat + spread(fit + period[:, kind, None], frame - since)
    return gains


def _snap(beats: np.ndarray, time: np.ndarray, on_beat: np.ndarray) -> np.ndarray:
    """Move beats onto their events, and those with none along with their neighbours."""
    around = (time.searchsorted(beats)[:, None] + [-1, 0]).clip(0, len(time) - 1)
    appeal = on_beat[around] * (np.abs(time[around] - beats[:, None]) < _SNAP)
    held = np.flatnonzero(appeal.max(axis=1) > 0.05)
    if not len(held):
        return beats
    anchors = time[around[held, appeal[held].argmax(axis=1)]]
    between = np.arange(held[0], held[-1] + 1)
    return np.r_[beats[: held[0]], np.interp(between, held, anchors), beats[held[-1] + 1 :]]
