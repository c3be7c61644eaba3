"""Where to look for mistakes: the notes that nearly passed the threshold, and the least sure.

A model's probabilities tell how sure a note is. Without them, decoding at other sensitivities
does, which holds for any decoder.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mirost.core.data import Activations
from mirost.notes import Notes, note_name
from mirost.notes.frames import target_pitches
from mirost.notes.parts import by_part, is_drum

_DOUBTED = 0.1  # of each part's notes
_ATTACK = 2  # frames to either side, among which a model shares an onset
_LEAST = 0.01  # so that one chance of 0 does not silence the other
_BARELY = "Only just heard."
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
    notes: Notes,
    decode: Callable[[dict[str, float]], Notes],
    sensitivity: float,
    activations: Activations | None = None,
) -> Hints:
    """`decode` gives the notes under a change of the recipe's settings."""
    ghosts = _ghosts(notes)
    if activations is not None and "onset" in activations.layers:
        reasons = dict.fromkeys(_least_probable(notes, activations), _BARELY)
    else:
        reasons = _dropped_when_stricter(notes, decode, sensitivity)
    rows = sorted(reasons, key=lambda row: row not in ghosts)
    doubts = [(row, ghosts.get(row, reasons[row])) for row in rows]
    faint = decode(
        {"decoder.sensitivity": min(1.0, sensitivity + _LOOSER), "decoder.min_length": 0}
    )
    offsets = np.maximum(faint.offset, (faint.onset + _SHORTEST).round(4))
    return Hints(faint.replace(offset=offsets), doubts)


def _least_probable(notes: Notes, activations: Activations) -> list[int]:
    """The rows of each part's least sure tenth, as that part's own model hears them."""
    doubted = []
    for part, rows in by_part(notes).items():
        sureness = _sureness(notes[rows], part, activations)
        doubted += rows[np.argsort(sureness)[: round(_DOUBTED * len(rows))]].tolist()
    return doubted


def _sureness(notes: Notes, part: str, activations: Activations) -> list[float]:
    """The chance that each note starts and, in a voice or a bass, that it sounds on."""
    assert activations.times is not None
    layers, times = activations.layers, activations.times[:-1]
    onsets = layers.get(f"{part}_onset", layers["onset"])
    is_line = {part, f"{part}_onset"} <= layers.keys()
    rows = {midi: row for row, midi in enumerate(target_pitches(activations).tolist())}

    def of_note(midi: int, first: int, last: int) -> float:
        if (row := rows.get(midi)) is None:
            return 0
        starts = onsets[row, max(first - _ATTACK, 0) : first + _ATTACK].sum()
        sounds = layers[part][row, first : max(last, first + 1)].mean() if is_line else 1
        return float((starts + _LEAST) * (sounds + _LEAST))

    frames = np.searchsorted(times, [notes.onset, notes.offset]).tolist()
    return list(map(of_note, notes.midi.tolist(), *frames))


def _dropped_when_stricter(
    notes: Notes, decode: Callable[[dict[str, float]], Notes], sensitivity: float
) -> dict[int, str]:
    """The rows that a lower sensitivity would drop, the least sure first, with the reasons."""
    sureness = np.zeros(len(notes), int)
    for step in _STRICTER:
        stricter = decode({"decoder.sensitivity": max(0.0, sensitivity - step)})
        sureness += _find(notes, stricter, 0, _SAME) >= 0
    rows = np.flatnonzero(sureness < len(_STRICTER)).tolist()
    rows.sort(key=lambda row: (sureness[row], notes.velocity[row]))
    return {row: _BARELY if sureness[row] else "Not heard at these settings." for row in rows}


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
