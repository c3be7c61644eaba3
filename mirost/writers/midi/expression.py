"""The sustain pedal and the pitch wheel, as events."""

from __future__ import annotations

import math

import numpy as np

from mirost.notes import Notes
from mirost.notes.bends import bend_at
from mirost.writers.midi import events as midi
from mirost.writers.midi.clock import MAX_SECONDS, Clock
from mirost.writers.midi.events import Events, events

_SUSTAIN = 64
_BEND_STEP = 0.008  # seconds between two positions of the wheel
_MOST_STEPS = 1_000_000  # in one track, and a tenth of that in one note
_FADING = 0.5  # seconds for which the last note keeps its bend after it has ended


def pedal_events(pedal: np.ndarray, channels: np.ndarray, clock: Clock) -> list[Events]:
    ticks, depths = clock.ticks(pedal.ravel().clip(0, MAX_SECONDS)), np.tile([127, 0], len(pedal))
    return [events(ticks, midi.CONTROL | channel, _SUSTAIN, depths) for channel in channels]


def bend_events(notes: Notes, seats: np.ndarray, clock: Clock) -> list[Events]:
    """The range of the wheel, and its steps, each of which has the bend of its own middle."""
    assert notes.bend is not None
    ages, bends, start = [], [], np.zeros(1)
    lengths = notes.offset - notes.onset - _BEND_STEP / 4  # no step on the next note's tick
    moving = np.minimum([c[-1, 0] + _BEND_STEP if len(c) > 1 else 0 for c in notes.bend], lengths)
    finest = max(_BEND_STEP, moving.sum() / _MOST_STEPS)
    for row, curve in enumerate(notes.bend):
        if len(curve) == 1:  # as most are
            ages.append(start)
            bends.append(curve[:, 1])
            continue
        step = max(finest, 10 * moving[row] / _MOST_STEPS)
        ages.append(np.arange(0, max(moving[row], step / 2), step))
        bends.append(bend_at(notes, row, ages[-1] + step / 2))
    rows = np.repeat(np.arange(len(notes)), list(map(len, ages)))
    age, bend = np.concatenate(ages), np.concatenate(bends)
    reach = min(max(2, math.ceil(np.abs(bend).max())), 127)
    wheel = np.rint(8192 * (1 + bend / reach)).clip(0, 16383).astype(int)
    new = (age == 0) | (np.diff(wheel, prepend=0) != 0)
    rows, wheel, channels = rows[new], wheel[new], np.unique(seats)
    declaration = ((101, 0), (100, 0), (6, reach), (38, 0), (101, 127), (100, 127))  # RPN 0
    ticks = clock.ticks(notes.onset[rows] + age[new])
    return [
        *(events(0 * channels, midi.CONTROL | channels, *pair) for pair in declaration),
        events(ticks, midi.BEND | seats[rows], wheel & 0x7F, wheel >> 7),
    ]


def centring_events(channels: np.ndarray, end: float, clock: Clock) -> Events:
    """The wheels go back after the `end`, or whatever is played next would be out of tune."""
    return events(clock.ticks(np.full(len(channels), end + _FADING)), midi.BEND | channels, 0, 64)
