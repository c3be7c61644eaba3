"""Where the chord symbols and the rehearsal marks stand."""

from __future__ import annotations

import bisect

import numpy as np

from mirost.notes import Notes
from mirost.notes.beats import Beats
from mirost.notes.harmony import NO_CHORD, UNKNOWN
from mirost.notes.ticks import QUARTER

_GRID = QUARTER // 2  # ticks; a symbol stands on an eighth at the finest


def symbols(notes: Notes, beats: Beats) -> dict[int, str]:
    """The label of each chord by its tick, from the first real chord. The last one is an "N"."""
    changes = [] if notes.chords is None else notes.chords.in_key(notes.key).changes()
    found: dict[int, str] = {}
    for time, label in changes:
        found[_on_grid(beats, time)] = NO_CHORD if label == UNKNOWN else label
    before = [NO_CHORD, *found.values()]
    found = {at: one for (at, one), last in zip(found.items(), before, strict=False) if one != last}
    # A player may start at any letter, so the chord that goes on there is printed again.
    ticks, labels = list(found), [NO_CHORD, *found.values()]
    again = {at: labels[bisect.bisect_right(ticks, at)] for at in letters(notes, beats)}
    return dict(sorted(({at: one for at, one in again.items() if one != NO_CHORD} | found).items()))


def letters(notes: Notes, beats: Beats) -> dict[int, str]:
    """Each rehearsal mark by its tick."""
    return {_on_grid(beats, time): text for time, text in notes.rehearsal_marks or ()}


def _on_grid(beats: Beats, time: float) -> int:
    return _GRID * int(np.rint(beats.to_quarters(time) * QUARTER / _GRID))
