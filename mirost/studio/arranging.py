"""Giving the notes to instruments and strings, where the user's choice for a note comes first."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from mirost.notes import Notes
from mirost.notes.parts import by_part, instrument_of
from mirost.refiners.instruments.table import FRETS

PLAYER, STRING = "chosen_player", "chosen_string"  # the columns of the user's choices


def arrange(
    notes: Notes, options: Mapping[str, Any], refine: Callable[[Notes, Sequence[Any]], Notes]
) -> Notes:
    """The notes after the refiner `instruments` with these `options`, and after `strings`."""
    if options["names"]:
        instruments = {"name": "instruments", **options}
        notes = refine(notes, [instruments])
        if PLAYER in notes.columns:
            notes = refine(_with_chosen_players(notes), [instruments])
        notes = refine(notes, ["strings"])
        if STRING in notes.columns and "string" in notes.columns:
            notes = refine(_with_chosen_strings(notes), ["strings"])
    return notes.replace(**{PLAYER: None, STRING: None})


def open_strings(notes: Notes) -> dict[str, tuple[int, ...]]:
    """For each player, the pitches of their strings from the first, with any capo."""
    listed = notes.parts or ()
    return {part.name: part.instrument.open_strings for part in listed if part.instrument}


def _with_chosen_players(notes: Notes) -> Notes:
    chosen = notes.columns[PLAYER]
    is_playing = np.isin(chosen, list(open_strings(notes)))
    return notes.replace(part=np.where(is_playing, chosen, notes.columns["part"]))


def _with_chosen_strings(notes: Notes) -> Notes:
    """A choice lapses while the note cannot be played there, as under another tuning."""
    strings, chosen = notes.columns["string"].copy(), notes.columns[STRING]
    for name, rows in by_part(notes).items():
        instrument = instrument_of(notes, name)
        for string, pitch in enumerate(instrument.open_strings if instrument else (), 1):
            frets = notes.midi[rows] - pitch
            strings[rows[(chosen[rows] == string) & (frets >= 0) & (frets <= FRETS)]] = string
    return notes.replace(string=strings)
