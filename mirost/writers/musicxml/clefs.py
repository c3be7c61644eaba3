"""The clefs that need the fewest ledger lines, and change seldom."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mirost.notes.instrument import Instrument
from mirost.notes.paths import cheapest_path


class Clef(NamedTuple):
    """`middle` is the height of the middle line; an `ottava` moves it by a dashed line."""

    sign: str
    line: int
    middle: int
    octave: int = 0
    ottava: int = 0


TREBLE, BASS = Clef("G", 2, 6), Clef("F", 4, -6)
TENOR_VOICE, BASS_GUITAR = Clef("G", 2, -1, octave=-1), Clef("F", 4, -13, octave=-1)
HIGH_TREBLE, LOW_BASS = Clef("G", 2, 13, ottava=1), Clef("F", 4, -13, ottava=-1)
PERCUSSION, TABLATURE = Clef("percussion", 3, 6), Clef("TAB", 5, 6)
_NAMED = {
    "treble": TREBLE,
    "bass": BASS,
    "alto": Clef("C", 3, 0),
    "tenor": Clef("C", 4, -2),
    "treble_8": TENOR_VOICE,
    "bass_8": BASS_GUITAR,
}

# The clefs that a staff may have, each with its price for a bar.
_UPPER = {TREBLE: 0.0, BASS: 2.0, HIGH_TREBLE: 3.0}
_LOWER = {BASS: 0.0, TREBLE: 1.0, LOW_BASS: 9.0}
_ALONE = {TREBLE: 0.0, BASS: 0.3, HIGH_TREBLE: 4.0, LOW_BASS: 4.0}
_THROUGHOUT = {
    "voice": {TREBLE: 0.0, TENOR_VOICE: 0.1, BASS: 0.3},
    "melody": {TREBLE: 0.0, TENOR_VOICE: 0.1},
    "bass": {BASS_GUITAR: 0.0, BASS: 0.1},
    "drums": {PERCUSSION: 0.0},
}
_CHANGE, _OTTAVA = 5.0, 2.5
_SECOND_CHOICE = 2.5  # for a bar in a clef that is not an instrument's first


def choose_clefs(
    heights: Sequence[list[int]],
    tied: Sequence[bool],
    part: str,
    staff: int,
    staves: int,
    instrument: Instrument | None = None,
) -> list[Clef]:
    """A clef for each bar of a staff, from its heads' heights and whether a tie leads into it."""
    fixed = staves == 1 and part in _THROUGHOUT
    prices = (
        _THROUGHOUT[part] if fixed else _ALONE if staves == 1 else _LOWER if staff > 1 else _UPPER
    )
    if instrument and staves == 1 and not (fixed and len(instrument.clefs) > 2):
        fixed = False
        prices = {_NAMED[name]: _SECOND_CHOICE * bool(n) for n, name in enumerate(instrument.clefs)}
    clefs = list(prices)
    costs = np.array([[_strain(bar, clef) for clef in clefs] for bar in heights])
    costs += list(prices.values())
    if fixed:
        return [clefs[costs.sum(axis=0).argmin()]] * len(heights)
    change = np.array(
        [[_CHANGE if _looks(a) != _looks(b) else _OTTAVA * (a != b) for a in clefs] for b in clefs]
    )
    free = ~np.array(tied)  # a tie's two ends must look alike
    path = cheapest_path(np.add.reduceat(costs, np.flatnonzero(free)), change)
    return [clefs[index] for index in path[free.cumsum() - 1]]


def _looks(clef: Clef) -> tuple[str, int, int]:
    return clef.sign, clef.line, clef.octave


def _strain(heights: list[int], clef: Clef) -> float:
    """How hard a bar is to read: one ledger line is nothing, and each further one is worse."""
    if not heights:
        return 1e6 if clef.ottava else 0.0
    beyond = np.maximum(np.abs(np.array(heights) - clef.middle) - 6, 0) / 2
    return float((beyond**2).sum() / np.sqrt(len(heights)))
