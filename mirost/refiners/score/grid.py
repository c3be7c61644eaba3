"""The likeliest rhythm behind a series of strokes, with one division for each beat.

A reading pays for its distance from the times played, for each step that is played longer or
shorter than it is written, and for being hard to read. Prices are negative log probabilities.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mirost.notes.beats import Metre
from mirost.notes.ticks import ticks

# The price of dividing a beat into so many parts.
_SIMPLE = {1: 0.0, 2: 0.5, 4: 3.0, 8: 5.5, 16: 10.0, 3: 3.75, 6: 4.0, 12: 7.0}
_COMPOUND = {1: 0.0, 3: 0.5, 6: 3.0, 12: 5.5, 24: 10.0, 2: 4.0, 9: 5.5, 18: 8.0}
_SEQUENCED = {5: 6.0, 7: 7.0, 10: 9.0}  # which no player is exact enough to be sure of
_OTHER_DIVISION, _OTHER_KIND = 0.5, 2.0  # than the last beat's; the kinds are straight and triplet
_OTHER_STEP = 1.0  # than the last one
_SYNCOPE, _LONG_SYNCOPE, _DOTTED = 0.75, 0.35, 0.25  # for each halving of the beat
_MERGE, _MERGE_BLEND, _MERGE_EXCUSE = 1.1, 0.8, 0.4  # two strokes at one place
# How far players stray: in seconds and in beats from a place, in seconds and as a share of a step.
_PLACE_SECONDS, _PLACE_BEATS, _STEP_SECONDS, _STEP_SHARE = 0.035, 0.12, 0.027, 0.15
_STRAYING = np.array([1.0, 0.4, 0.1])  # of all four: with rubato, in strict time, from a sequencer
_FREEDOM = 6  # of Student's t
_CHUNK = 32  # strokes whose prices are held at once


class Strokes(NamedTuple):
    """When each stroke came, in beats; the seconds that a beat lasts there; and its `blend`."""

    beat: np.ndarray
    period: np.ndarray
    blend: np.ndarray


class Reading(NamedTuple):
    """For each stroke, its `place` in ticks and the `division` of the beat that holds it."""

    place: np.ndarray
    division: np.ndarray
    price: float


class Style(NamedTuple):
    """What is known of a part before its rhythm is read.

    Its onsets stray `sloppy` times as far as a pianist's, and no step is under `shortest` ticks.
    Sixteenths cost `plain` more, and tuplets and finer values twice that. Only an `exact` part has
    quintuplets and septuplets.
    """

    sloppy: float
    shortest: float
    plain: float
    exact: bool


def read_rhythm(played: Strokes, metre: Metre, style: Style) -> Reading:
    """Read twice: first for how exact the player is, and which divisions the piece favours."""
    length, sloppy = ticks(metre.beat_length), style.sloppy
    table = _COMPOUND if metre.compound else _SIMPLE | (_SEQUENCED if style.exact else {})
    most = max(1, length / style.shortest)
    division = np.array([parts for parts in table if length % parts == 0 and parts <= most])
    price = np.array([table[parts] for parts in division])
    plainest = 3 if metre.compound else 2
    is_fine, is_fussy = division > plainest, 2 * plainest % division != 0
    price += style.plain * is_fine + style.plain * is_fussy
    # Strokes on the beats say nothing of exactness, since the beats were put where they are.
    witnesses = np.sum(np.abs(played.beat - np.rint(played.beat)) > 0.1)
    readings = _search(played, length, division, price, sloppy * _STRAYING)
    likeliest = np.argmin([one.price for one in readings] + witnesses * np.log(_STRAYING))

    first = readings[likeliest]
    used = first.division[np.unique(first.place // length, return_index=True)[1]]
    expected = len(used) * np.exp(-price) / np.exp(-price).sum()
    price -= np.log(((used[:, None] == division).sum(axis=0) + 3) / (expected + 3)) / 2
    (reading,) = _search(played, length, division, price, sloppy * _STRAYING[[likeliest]])
    return reading


def _search(
    played: Strokes, length: int, division: np.ndarray, price: np.ndarray, sloppy: np.ndarray
) -> list[Reading]:
    """Viterbi's search, whose states are the three nearest places in each division.

    It gives a reading for each value of `sloppy`. One pass finds them all, since most prices are
    the same for all. Prices of steps are strokes x readings x states x states before.
    """
    side = np.tile([-1, 0, 1], len(division))
    division, price = division.repeat(3), price.repeat(3)
    places = (np.rint(played.beat[:, None] * division).astype(int) + side) * (length // division)
    error = played.beat[:, None] - places / length
    reach = np.hypot(_PLACE_SECONDS / played.period, _PLACE_BEATS)[:, None] * sloppy
    astray = _misfit(error[:, None], reach[..., None])

    same, triplet = division[:, None] == division, length // division % 3 != 0
    other_kind = (triplet[:, None] != triplet) & (np.minimum.outer(division, division) > 1)
    in_new_beat = price[:, None] + _OTHER_DIVISION * ~same + _OTHER_KIND * other_kind
    in_same_beat = np.where(same, 0, np.inf)

    readings, states = np.arange(len(sloppy))[:, None], np.arange(len(division))
    total, last_step = astray[0] + price, np.zeros(astray[0].shape, int)
    came_from = np.zeros(astray.shape, np.uint8)
    for start in range(1, len(places), _CHUNK):
        now = np.arange(start, min(start + _CHUNK, len(places)))
        to, before = places[now, :, None], places[now - 1, None, :]
        is_merged, blend = to == before, played.blend[now, None, None]
        written = np.where(is_merged, _MERGE - _MERGE_BLEND * blend, _awkward(before, to, length))
        written += np.where(to // length > before // length, in_new_beat, in_same_beat)

        gap = np.minimum(played.beat[now] - played.beat[now - 1], 1)
        leeway = np.hypot(_STEP_SECONDS / played.period[now], _STEP_SHARE * gap)[:, None] * sloppy
        stretch = error[now, :, None] - error[now - 1, None, :]
        cost = _misfit(stretch[:, None], leeway[..., None, None])
        cost *= (1 - _MERGE_EXCUSE * blend.clip(min=0) * is_merged)[:, None]
        cost += written[:, None]
        for stroke, costs, steps in zip(now, cost, to - before, strict=True):
            # Each state remembers the last step of its best path only.
            costs += total[:, None] + _OTHER_STEP * (steps != last_step[:, None])
            best = came_from[stroke] = costs.argmin(axis=2)
            total, step = costs[readings, states, best] + astray[stroke], steps[states, best]
            last_step = np.where(step, step, last_step[readings, best])
    total += _awkward(places[-1], (places[-1] // length + 2) * length, length)  # it is held
    paths = (_trace_back(came_from[:, n], one.argmin()) for n, one in enumerate(total))
    return [
        Reading(places[np.arange(len(places)), path], division[path], one.min())
        for path, one in zip(paths, total, strict=True)
    ]


def _trace_back(came_from: np.ndarray, last: np.integer) -> np.ndarray:
    path = [last]
    for row in came_from[:0:-1]:
        path.append(row[path[-1]])
    return np.array(path[::-1])


def _awkward(before: np.ndarray, to: np.ndarray, length: int) -> np.ndarray:
    """The price of a step that passes a stronger place than the one it leaves or reaches."""
    step, left, reached = to - before, np.gcd(before, length), np.gcd(to, length)
    syncope = _SYNCOPE * (step > left) + _LONG_SYNCOPE * (step > 2 * left)
    dotted = _DOTTED * (step > reached)
    price = syncope * np.log2(length / left) + dotted * np.log2(length / reached)
    return np.where(step < 0, np.inf, price)


def _misfit(error: np.ndarray, spread: np.ndarray) -> np.ndarray:
    """Players are mostly near, and now and then far off."""
    return (_FREEDOM + 1) / 2 * np.log1p((error / spread) ** 2 / _FREEDOM)
