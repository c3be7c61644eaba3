"""Settling on a tempo, from the network's opinion and from how the music repeats."""

from __future__ import annotations

import numpy as np

from mirost.refiners.beats.events import Events
from mirost.refiners.beats.heads import PERIODS, Answers
from mirost.refiners.beats.smoothing import best_path

_STRIDE = 32  # events for which one tempo is chosen
_REACH = 112  # events on each side in which repeats are sought
_SHIFT = 10.0  # the cost of doubling or halving the tempo
_REPEATS = 4.0  # what they count for
_RATE = 50  # frames a second
_FINE = PERIODS[:, None] * 2 ** np.linspace(-1 / 16, 1 / 16, 17)


def usual_period(events: Events, answers: Answers) -> np.ndarray:
    """About how long a beat lasts at each event, keeping to one metrical level."""
    octaves = np.log2(PERIODS)
    apart = np.abs(octaves - octaves[:, None])
    near = np.exp(-0.5 * (apart / 0.15) ** 2)
    firsts = np.arange(0, len(events), _STRIDE)
    likely = np.add.reduceat(answers["period"], firsts) @ near / _STRIDE
    repeats = [_repeats(events[max(0, at - _REACH) : at + _STRIDE + _REACH]) for at in firsts]
    gains = np.log(likely + 0.02) + _REPEATS * np.array(repeats)
    path = best_path(gains, _SHIFT * apart)
    return np.repeat(PERIODS[path], _STRIDE)[: len(events)]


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
