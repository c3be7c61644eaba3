"""Settling on a tempo, from the network's opinion and from how the music repeats."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from mirost.refiners.beats.events import Events
from mirost.refiners.beats.heads import PERIODS, Answers, is_steady
from mirost.refiners.beats.smoothing import bell, best_path

_STRIDE = 32  # events for which one tempo is chosen
_REACH = 112  # events on each side in which repeats are sought
_SHIFT = 10.0  # the cost of doubling or halving the tempo
_SUDDEN_SHIFT = 12.0  # the same in steady music, where it grows with the square of the step
_REPEATS = 4.0  # what they count for
_NEAR_REPEATS = 1.5  # times that, for those close by in steady music
_BACKBEAT = 9.0  # what a snare on every second beat counts for
_ACCENTS, _STEADY_ACCENTS = 4.0, 12.0  # what their pace counts for under rubato; in steady music
_NEAR = 16  # events on each side for what a sudden change would blur
_BY_CHANCE = 0.3  # so clear a backbeat is found in music that has none
_RATE = 50  # frames a second
_FINE = PERIODS[:, None] * 2 ** np.linspace(-1 / 16, 1 / 16, 17)


def usual_period(events: Events, answers: Answers) -> np.ndarray:
    """About how long a beat lasts at each event, keeping to one metrical level."""
    octaves = np.log2(PERIODS)
    apart = np.abs(octaves - octaves[:, None])
    near = np.exp(-0.5 * (apart / 0.15) ** 2)
    firsts = np.arange(0, len(events), _STRIDE)
    likely = np.add.reduceat(answers["period"], firsts) @ near / _STRIDE

    def around(measure: Callable[[Events], np.ndarray], reach: int) -> np.ndarray:
        spans = (slice(max(0, at - reach), at + _STRIDE + reach) for at in firsts)
        return np.array([measure(events[span]) for span in spans])

    repeats, backbeat, shifts = around(_repeats, _REACH), np.zeros(1), _SHIFT * apart
    if is_steady(answers):
        # Such music changes its tempo at a stroke, and by the smaller of two possible steps.
        repeats = repeats / 2 + _NEAR_REPEATS * around(_repeats, _NEAR)
        backbeat, shifts = around(_backbeat, _NEAR), (apart > 0) + _SUDDEN_SHIFT * apart**2
    gains = np.log(likely + 0.02) + _REPEATS * repeats + _BACKBEAT * backbeat
    path = best_path(gains, shifts)
    if events.accents.any():
        # They settle the level of the whole. Heeded on the way, they would halve a fast section.
        weight = _STEADY_ACCENTS if is_steady(answers) else _ACCENTS
        path = _best_level(path, gains + weight * around(_pace_of_accents, _NEAR))
    return np.repeat(PERIODS[path], _STRIDE)[: len(events)]


def _best_level(path: np.ndarray, gains: np.ndarray) -> np.ndarray:
    """The path through `PERIODS`, made faster or slower as a whole so that it gains the most."""
    moved = path + np.arange(-path.min(), len(PERIODS) - path.max())[:, None]
    return np.asarray(moved[gains[np.arange(len(path)), moved].sum(axis=1).argmax()])


def metronome_period(events: Events) -> float | None:
    """The seconds between even clicks that have no tune, and so no other level to tap."""
    gaps = np.diff(events.time)
    usual = float(np.median(gaps))
    is_even = np.mean(np.abs(gaps / usual - 1) < 0.1) > 0.85 and 0.24 < usual < 2.1
    pitches = len(np.unique(events.notes[:, 2]))
    has_tune = pitches > 4 and len(np.unique(events.owner)) > 0.8 * len(events)
    has_kit = events.drums.any(axis=0).sum() > 2
    return usual if is_even and not has_tune and not has_kit else None


def _pace_of_accents(events: Events) -> np.ndarray:
    """For each of `PERIODS`, how much more the accents recur after it than after a part of it."""
    accent = events.accents[:, 0] ** 2
    gaps, weights = _pairs(events.time[accent > 0.01], accent[accent > 0.01])

    def after(lags: np.ndarray) -> np.ndarray:
        return np.asarray(bell((np.log(gaps) - np.log(lags)[:, None]) / 0.08) @ weights)

    return after(PERIODS) - np.maximum(after(PERIODS / 2), after(PERIODS / 3))


def _pairs(time: np.ndarray, strength: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The gap between each two events, and its weight. If all recur after a gap, that sums to 1."""
    earlier, later = np.triu_indices(len(time), 1)
    weights = strength[earlier] * strength[later] / (strength @ strength + 1e-9)
    return time[later] - time[earlier], weights


def _backbeat(events: Events) -> np.ndarray:
    """For each of `PERIODS`, how much more a snare recurs after two such beats than after one.

    That tells a tempo from its half and its double. In the sound, a snare is an
    attack that is hard in every band above the bass.
    """
    if events.drums[:, 1].any():
        snare = events.drums[:, 1] / events.drums[:, 1].max()
    else:
        broad = events.attacks[:, 1:].mean(axis=1)
        snare = (broad - np.quantile(broad, 0.6)).clip(0) ** 2
    gaps, weights = _pairs(events.time[snare > 0], snare[snare > 0])

    def after(lag: np.ndarray) -> np.ndarray:
        return np.asarray(bell((gaps - lag[..., None]) / 0.025) @ weights)

    clearness = (after(2 * _FINE) - after(_FINE) - after(3 * _FINE)).max(axis=1)
    return np.asarray((clearness - _BY_CHANCE).clip(0))


def _repeats(events: Events) -> np.ndarray:
    """For each of `PERIODS`, how exactly the events recur after a bar or two of such beats.

    A band's groove does, and that tells its beat from a syncopation that goes on for a while.
    Under rubato nothing does. Half and double the tempo score alike.
    """
    time = np.cumsum(np.diff(events.time, prepend=events.time[0]).clip(max=6))
    notes = np.sqrt(np.bincount(events.owner, minlength=len(events))) / 2
    size = 512 * (int(time[-1] * _RATE) // 512 + 2)
    trains = np.zeros((size, 11), np.float32)
    strengths = np.column_stack([notes, events.attacks**2, events.drums / 100])
    np.add.at(trains, np.rint(time * _RATE).astype(int), strengths)
    hertz = np.fft.rfftfreq(size, 1 / _RATE)
    passed = np.exp(-((hertz / 10) ** 2)) * (hertz > 0.4)
    likeness = np.fft.irfft((np.abs(np.fft.rfft(trains, axis=0)) ** 2).sum(axis=1) * passed)

    def after(period: np.ndarray) -> np.ndarray:
        lag = period * 2 ** np.ceil(np.log2(1.4 / period))  # doubled up to a bar's length
        return np.interp([lag * _RATE, 2 * lag * _RATE], np.arange(size), likeness).mean(axis=0)

    duple, triple = after(_FINE), after(3 * _FINE)
    return (duple + np.maximum(duple, triple)).max(axis=1) / (likeness[0] + 1e-9)
