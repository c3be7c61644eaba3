"""Where to look for mistakes: the notes that nearly passed the threshold, and that only just did.

Both come from decoding at other sensitivities, so they hold for any decoder.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mirost.notes import Notes, note_name
from mirost.notes.parts import is_drum

_LOOSER = 0.25
_SHORTEST = 0.08  # seconds of an outline; half of the true ones were dropped as too short
_STRICTER = (0, 0.1, 0.2, 0.3, 0.4)
_SAME = 0.06  # seconds between two readings of one onset
_TOGETHER = 0.04  # and between a note and its ghost
_PARTIALS = {12: 2, 19: 3, 24: 4, 28: 5, 31: 6}  # by their semitones above the note


class Hints(NamedTuple):
    """What a more sensitive decoder finds, and doubtful rows of the notes, each with the reason."""

    faint: Notes
    doubts: list[tuple[int, str]]


def find_hints(
    notes: Notes, decode: Callable[[dict[str, float]], Notes], sensitivity: float
) -> Hints:
    """Likely ghosts lead the doubts. Among them and among the rest, the least sure are first.

    `decode` gives the notes under a change of the recipe's settings.
    """
    sureness = np.zeros(len(notes), int)
    for step in _STRICTER:
        stricter = decode({"decoder.sensitivity": max(0.0, sensitivity - step)})
        sureness += _find(notes, stricter, 0, _SAME) >= 0
    ghosts = _ghosts(notes)
    rows = np.flatnonzero(sureness < len(_STRICTER)).tolist()
    rows.sort(key=lambda row: (row not in ghosts, sureness[row], notes.velocity[row]))
    plain = ["Not heard at these settings.", *["Only just heard."] * len(_STRICTER)]
    doubts = [(row, ghosts.get(row, plain[sureness[row]])) for row in rows]
    faint = decode(
        {"decoder.sensitivity": min(1.0, sensitivity + _LOOSER), "decoder.min_length": 0}
    )
    offsets = np.maximum(faint.offset, (faint.onset + _SHORTEST).round(4))
    return Hints(faint.replace(offset=offsets), doubts)


def _ghosts(notes: Notes) -> dict[int, str]:
    """The notes that start with a louder one, on one of its partials."""
    found: dict[int, str] = {}
    for semitones, number in _PARTIALS.items():
        below = _find(notes, notes, semitones, _TOGETHER)
        likely = (below >= 0) & ~is_drum(notes) & (notes.velocity < notes.velocity[below])
        for row in np.flatnonzero(likely).tolist():
            name = note_name(notes.midi[below[row]])
            found.setdefault(row, f"Perhaps only partial {number} of {name}.")
    return found


def _find(notes: Notes, among: Notes, lower: int, within: float) -> np.ndarray:
    """For each note, the row of one that starts with it so many semitones `lower`, or -1."""
    if not len(among):
        return np.full(len(notes), -1)
    # Lay the pitches end to end on one line, with the drums after them.
    length = 2 * max(np.abs(one.onset).max(initial=1) for one in (notes, among)) + 1
    wanted, known = ((one.midi + 256 * is_drum(one)) * length + one.onset for one in (notes, among))
    wanted, order = wanted - lower * length, np.argsort(known)
    rows = order[np.searchsorted(known, wanted - within, sorter=order).clip(max=len(order) - 1)]
    return np.where(np.abs(known[rows] - wanted) <= within, rows, -1)
