"""The sustain pedal: rows of the seconds when it goes down and up, in order."""

from __future__ import annotations

import numpy as np

from mirost.notes import Notes
from mirost.notes.parts import DRUMS, KEYBOARDS, by_part, programs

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


def pedals(notes: Notes) -> dict[str, np.ndarray]:
    """The pedal of each part that has one: its own, or the piece's. Without that, none has."""
    if notes.pedal is None:
        return {}
    pedalled, rows = has_pedal(notes), by_part(notes)
    found = {name: notes.pedal for name in rows if pedalled[rows[name]].any()}
    for part in notes.parts or ():
        if part.pedal is not None and part.name in rows:
            found[part.name] = np.reshape(part.pedal, (-1, 2))
    return {name: pedal for name, pedal in found.items() if len(pedal)}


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
    if not (pedalled := pedals(notes)):
        return notes
    rows, lifts = by_part(notes), notes.offset.copy()
    for name, pedal in pedalled.items():
        held = rows[name][is_down(pedal, notes.offset[rows[name]])]
        lifts[held] = pedal.ravel()[np.searchsorted(pedal.ravel(), notes.offset[held])]
    return notes.replace(offset=np.maximum(notes.offset, np.minimum(lifts, next_strike(notes))))
