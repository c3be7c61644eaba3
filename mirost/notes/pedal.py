"""The sustain pedal: rows of the seconds when it goes down and up, in order."""

from __future__ import annotations

import numpy as np

from mirost.notes import Notes
from mirost.notes.parts import DRUMS, KEYBOARDS, programs

_UNPEDALLED = ("voice", "bass", DRUMS)


def is_down(pedal: np.ndarray, times: np.ndarray) -> np.ndarray:
    """Whether the pedal is down just before each time."""
    return np.searchsorted(pedal.ravel(), times) % 2 == 1


def has_pedal(notes: Notes) -> np.ndarray:
    """Which notes the pedal can hold: among several parts, it is the keyboards' alone."""
    if notes.part is None:
        return np.ones(len(notes), bool)
    able = ~np.isin(notes.part, _UNPEDALLED)
    keyboards = able & (programs(notes) < KEYBOARDS)
    return keyboards if keyboards.any() else able


def next_strike(notes: Notes) -> np.ndarray:
    """When each note's key is next struck in its part; infinite if never."""
    parts = 0 if notes.part is None else np.unique(notes.part, return_inverse=True)[1]
    keys = notes.midi + 128 * parts
    order, strikes = np.argsort(keys, kind="stable"), np.full(len(notes), np.inf)
    again = np.flatnonzero(np.diff(keys[order]) == 0)
    strikes[order[again]] = notes.onset[order[again + 1]]
    return strikes


def sustained(notes: Notes) -> Notes:
    """The notes as they sound: on until the pedal lifts or their key is struck again."""
    if notes.pedal is None or not len(notes.pedal):
        return notes
    edges = np.r_[notes.pedal.ravel(), 0]
    lifts = edges[np.searchsorted(edges[:-1], notes.offset)]
    held = is_down(notes.pedal, notes.offset) & has_pedal(notes)
    ends = np.maximum(notes.offset, np.minimum(lifts, next_strike(notes)))
    return notes.replace(offset=np.where(held, ends, notes.offset))
