"""Beats from a table of them."""

from __future__ import annotations

import warnings
from pathlib import Path

import numpy as np

from mirost.errors import MirostWarning
from mirost.notes.beat_table import read_beat_table
from mirost.notes.beats import Beats, Metre, usual_bar


class BeatTable:
    """A table with the columns time and, if it is known, beat. Its metre is in quarter notes."""

    gives = Beats
    extensions = (".beats", ".tsv", ".csv", ".txt")
    any_extension = True

    def __call__(self, path: Path) -> Beats:
        time, number = read_beat_table(path)
        if number is None:
            message = f"{path} does not number its beats, so none is a downbeat."
            warnings.warn(message, MirostWarning, stacklevel=2)
            return Beats(time, np.arange(len(time)) + 2)
        return Beats(time, number, Metre(usual_bar(number), 4))
