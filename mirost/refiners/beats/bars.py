"""Counting the beats into bars, and naming the metre."""

from __future__ import annotations

import itertools

import numpy as np

from mirost.notes.beats import Metre
from mirost.refiners.beats.events import Events
from mirost.refiners.beats.heads import METRES, Answers, is_steady
from mirost.refiners.beats.smoothing import best_path
from mirost.refiners.beats.stress import accent_stress, downbeat_stress, held_stress, in_threes

_SIZES = (2, 3, 4, 5, 7)  # the numbers of beats in a bar that are tried
_FIRST_COUNT = {2: 0, 3: 2, 4: 5}  # where each size starts among the answers to "count"
_ODD_BAR, _NEW_METRE = 9.0, 14.0  # costs
_IF_STEADY, _IF_FREE = 4.0, 1.5  # factors on those costs
_EVEN = 0.045  # the share by which four beats may mostly be longer or shorter than usual
_COUNT = 0.3  # what the answers to "count" count for
_THREES = 9.0  # what it counts for that figures recur after three beats, and not after four
_RARE = 0.01  # in place of that answer, for the sizes that it lacks


def count_beats(
    beats: np.ndarray, events: Events, answers: Answers, metre: Metre | None, strict: bool = False
) -> np.ndarray:
    """Each beat's number in its bar. With a `metre` few bars are odd, and if `strict` none."""
    states = [(size, n) for size in ([metre.beats] if metre else _SIZES) for n in range(size)]
    (size, count), time = np.array(states).T, events.time
    nearest = events.nearest(beats)
    role = answers["role"][nearest] + 0.01
    sounded = np.abs(time[nearest] - beats) < 0.07
    downbeat = np.where(sounded, np.log(role[:, 2] / role[:, 1]), -1.5)
    downbeat += downbeat_stress(beats, events) + accent_stress(beats, events, answers)
    if not is_steady(answers):  # a band's long notes are as often pushed ahead of the bar
        downbeat += held_stress(beats, events)
    within = (beats.searchsorted(time + 0.05) - 1).clip(0)
    counts = np.full((len(beats), answers["count"].shape[1]), 0.01)
    np.add.at(counts, within, answers["count"])
    counts = np.log(counts / counts.sum(axis=1, keepdims=True) + 0.02)
    columns = [_FIRST_COUNT.get(one, 0) + n if one in _FIRST_COUNT else 0 for one, n in states]
    told = np.where(np.isin(size, list(_FIRST_COUNT)), counts[:, columns], np.log(_RARE))
    gains = downbeat[:, None] * (count == 0) + _COUNT * told
    gains += _THREES * in_threes(beats, events) * (size == 3)

    same, ends = size[:, None] == size, (count == size - 1)[:, None]
    costs = np.where(
        count == 0, np.where(same, 0, _NEW_METRE) + np.where(ends, 0, _ODD_BAR), np.inf
    )
    costs[same & (count[:, None] + 1 == count)] = 0
    costs[same & ends & (count[:, None] == count) & (count > 0)] = _ODD_BAR  # a beat too many
    # Under rubato an odd bar makes up for a lost beat. Steady music loses none.
    keeps_time = is_steady(answers) or _is_even(beats)
    costs *= (_IF_STEADY if keeps_time else _IF_FREE) * (2 if metre else 1)
    path = best_path(gains, np.where(costs > 0, np.inf, 0) if strict else costs)
    return _numbered(count[path] == 0, int(count[path[0]]))


def in_even_bars(time: np.ndarray, number: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """Spread `size` beats over each bar that has more or fewer. The downbeats stay."""
    lines = np.flatnonzero(number == 1)
    if not len(lines):
        return time, (number - 1) % size + 1
    bars = [np.linspace(a, b, size, endpoint=False) for a, b in itertools.pairwise(lines)]
    places = np.concatenate([np.arange(lines[0]), *bars, np.arange(lines[-1], len(time))])
    counts = (np.arange(len(places)) - lines[0]) % size + 1
    return np.interp(places, np.arange(len(time)), time), counts


def _is_even(beats: np.ndarray) -> bool:
    """Whether the tempo holds from bar to bar, however loosely a soloist places single beats."""
    if len(beats) < 12:
        return False
    fours = np.log(beats[4:] - beats[:-4])
    return bool(np.quantile(np.abs(fours - np.median(fours)), 0.8) < _EVEN)


def _numbered(is_downbeat: np.ndarray, first: int) -> np.ndarray:
    index = np.arange(len(is_downbeat))
    return index - np.maximum.accumulate(np.where(is_downbeat, index, -first)) + 1


def name_metre(size: int, answers: Answers) -> Metre:
    """The likeliest metre with `size` beats in a bar."""
    likely = dict(zip(METRES, answers["metre"].mean(axis=0).tolist(), strict=True))
    fitting = [metre for metre in METRES if metre.beats == size]
    return max(fitting, key=likely.__getitem__, default=Metre(size, 4))
