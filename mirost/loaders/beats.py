"""Beats from a table of them, or from a file of notes that has them."""

from __future__ import annotations

import os
import warnings
from pathlib import Path

import numpy as np

from mirost.errors import MirostError, MirostWarning
from mirost.loaders.notes import MIDI_EXTENSIONS, read_notes
from mirost.notes.beat_table import read_beat_table
from mirost.notes.beats import Beats, Metre, usual_bar

_WITH_NOTES = (*MIDI_EXTENSIONS, ".jams", ".json")
BEAT_EXTENSIONS = (".beats", ".tsv", ".csv", ".txt", *_WITH_NOTES)


def read_beats(path: str | os.PathLike[str]) -> Beats:
    """Read a table with the columns time and beat, or the beats in MIDI, JAMS or JSON.

    A table does not say what a beat is worth, so its metre is in quarter notes.
    """
    path = Path(path)
    if path.suffix.lower() in _WITH_NOTES:
        if (beats := read_notes(path, drums=True).beats) is None:
            raise MirostError(f"{path} holds no beats; find them with 'mirost beats'.")
        return beats
    time, number = read_beat_table(path)
    if number is None:
        message = f"{path} does not number its beats, so none is a downbeat."
        warnings.warn(message, MirostWarning, stacklevel=2)
        return Beats(time, np.arange(len(time)) + 2)
    return Beats(time, number, Metre(usual_bar(number), 4))
