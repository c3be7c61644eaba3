"""What the name of a part says about its notes."""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import TypeVar

import numpy as np

from mirost.core.streams.processes import forked_map
from mirost.errors import RecipeError
from mirost.notes import Notes
from mirost.notes.instrument import Instrument
from mirost.notes.instruments import parse_program

Result = TypeVar("Result")

DRUMS, MELODY = "drums", "melody"
# The General MIDI keys of each kind of drum, the most usual first.
KIT = {
    "kick": (36, 35),
    "snare": (38, 37, 40),
    "hihat": (42, 44, 46),
    "tom": (45, 41, 43, 47, 48, 50),
    "cymbal": (49, 51, 52, 53, 55, 57, 59),
}
KEYBOARDS = 24  # General MIDI's programs begin with them
_WORTH_A_PROCESS = 1500  # notes


def is_drum(notes: Notes) -> np.ndarray:
    """Which notes are hits, whose ``midi`` is a General MIDI drum and no pitch."""
    return np.zeros(len(notes), bool) if notes.part is None else notes.part == DRUMS


def pitched(notes: Notes) -> Notes:
    """The notes without the drums."""
    return notes[~hits] if (hits := is_drum(notes)).any() else notes


def by_part(notes: Notes) -> dict[str, np.ndarray]:
    """The rows of each part, in the order of `Notes.parts`. Without parts, "" has all.

    Of those that are not listed there, the voice comes first, and bass and drums last.
    """
    if notes.part is None or not len(notes):
        return {"": np.arange(len(notes))}
    rows = defaultdict(list)
    for row, name in enumerate(notes.part.tolist()):
        rows[name].append(row)
    places = {"voice": -1, "bass": 1, DRUMS: 2}
    listed = [part.name for part in notes.parts or () if part.name in rows]
    usual = sorted(rows, key=lambda name: places.get(name, 0))
    return {name: np.array(rows[name]) for name in dict.fromkeys(listed + usual)}


def map_parts(
    function: Callable[[str], Result], parts: Mapping[str, np.ndarray], jobs: int
) -> dict[str, Result]:
    """What a function makes of each name in `by_part`. A long piece's parts share the cores."""
    # The largest go first, so that none of them is left running alone at the end.
    names = sorted(parts, key=lambda name: len(parts[name]), reverse=True)
    is_long = sum(map(len, parts.values())) >= _WORTH_A_PROCESS
    results = dict(zip(names, forked_map(function, names, jobs if is_long else 1), strict=True))
    return {name: results[name] for name in parts}


def instrument_of(notes: Notes, part: str) -> Instrument | None:
    """Who plays a part, if that was said."""
    return next((one.instrument for one in notes.parts or () if one.name == part), None)


@functools.lru_cache(256)
def fitting_program(part: str) -> int:
    """The General MIDI instrument that a part's name suggests, or else the piano."""
    try:
        return parse_program(name) if (name := part.rstrip("0123456789 ")) else 0
    except RecipeError:
        return 0


def programs(notes: Notes) -> np.ndarray:
    """Each note's General MIDI instrument, from the column ``program``.

    A note that has none gets the most usual one of its part, or else one that fits the part's name.
    """
    given = notes.columns.get("program")
    if given is None or given.dtype.kind not in "iuf":
        given = np.full(len(notes), -1)
    known = (given >= 0) & (given <= 127)
    found = np.where(known, given, 0).astype(int)
    for name, rows in by_part(notes).items():
        others = found[rows[known[rows]]]
        usual = np.bincount(others).argmax() if len(others) else fitting_program(name)
        found[rows[~known[rows]]] = usual
    return found
