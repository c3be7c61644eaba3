"""Tempo marks: those that a file states, or else where the beats change their pace for long."""

from __future__ import annotations

import bisect
import itertools
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from mirost.notes.beats import Beats, Metre
from mirost.notes.paths import cheapest_path
from mirost.notes.ticks import QUARTER
from mirost.writers.musicxml.layout import Measure

_NEW_TEMPO, _RUBATO = 1.0, 0.3  # as logarithms of tempo: 13% over eight bars; the most for one bar


class Tempo(NamedTuple):
    """From a `tick` on, so many `quarters` a minute.

    The printed `mark`, if there is one, has a note's length and how many of those fill a minute.
    """

    tick: int
    quarters: float
    mark: tuple[float, float] | None


def tempos(beats: Beats, bars: list[Measure]) -> dict[int, list[Tempo]]:
    """The tempos that start in each bar, by its index."""
    return _heard(beats, bars) if beats.tempos is None else _stated(beats, beats.tempos, bars)


def _stated(beats: Beats, stated: np.ndarray, bars: list[Measure]) -> dict[int, list[Tempo]]:
    """All are played. The steps of a ritardando, which last less than a bar, are not printed."""
    places = np.rint(beats.to_quarters(stated[:, 0]) * QUARTER).clip(bars[0].shown, bars[-1].end)
    places[0] = bars[0].shown
    by_tick = dict(zip(places.astype(int).tolist(), stated[:, 1].tolist(), strict=True))
    by_tick.pop(bars[-1].end, None)
    starts, found, last_printed = [bar.start for bar in bars], defaultdict(list), None
    for tick, until in itertools.pairwise([*by_tick, bars[-1].end]):
        index = bisect.bisect_right(starts, tick) - 1
        bar, quarters = bars[index], by_tick[tick]
        lasts = until - tick >= bar.end - bar.start
        printed = last_printed is None or (lasts and round(quarters) != last_printed)
        found[index].append(Tempo(tick, quarters, _mark(quarters, bar.metre) if printed else None))
        last_printed = round(quarters) if printed else last_printed
    return dict(found)


def _mark(quarters: float, metre: Metre) -> tuple[float, float]:
    """A sequencer counts quarter notes. Longer beats are counted if that gives a whole number."""
    count = round(quarters / metre.beat_length, 2)
    if metre.beat_length > 1 and count.is_integer():
        return metre.beat_length, count
    return 1, round(quarters, 2)


def _heard(beats: Beats, bars: list[Measure]) -> dict[int, list[Tempo]]:
    edges = np.array([bars[0].shown, *(bar.end for bar in bars)]) / QUARTER
    tempo = 60 * np.diff(edges) / np.diff(beats.to_seconds(edges))
    slow, fast = np.quantile(np.log(tempo), [0.02, 0.98])
    levels = np.linspace(slow, fast, 32)
    costs = np.abs(np.log(tempo)[:, None] - levels).clip(max=_RUBATO)
    path = cheapest_path(costs, _NEW_TEMPO * (1 - np.eye(len(levels))))
    starts = np.flatnonzero(np.diff(path, prepend=-1, append=-1)).tolist()
    unit = beats.metre.beat_length
    paces = {a: float(np.median(tempo[a:b])) for a, b in itertools.pairwise(starts)}
    if len(paces) == 1:
        paces = {0: beats.tempo * unit}
    return {
        bar: [Tempo(bars[bar].shown, quarters, (unit, max(1, round(quarters / unit))))]
        for bar, quarters in paces.items()
    }
