"""A range of equally tempered notes, which dictionaries of notes build on."""

from __future__ import annotations

from typing import Annotated

import numpy as np
from annotated_types import Ge, Le

from mirost.core.data import Spectra, Templates
from mirost.core.options import checked_options
from mirost.errors import RecipeError
from mirost.notes import Midi, check_range, midi_to_hz, note_name

Tuning = Annotated[float, Ge(220), Le(880)]


@checked_options
class Keyboard:
    def __init__(self, *, lowest: Midi = 21, highest: Midi = 108, tuning: Tuning = 440.0) -> None:
        check_range(lowest, highest)
        self._hertz = midi_to_hz(np.arange(lowest, highest + 1)) * (tuning / 440)
        self.names = [note_name(midi) for midi in range(lowest, highest + 1)]

    def fundamentals(self, unit: str) -> np.ndarray:
        """The notes' frequencies, for an axis in `unit`."""
        if unit != "Hz":
            raise RecipeError(f"Notes need an axis in Hz, not in '{unit}'; use another dictionary.")
        return self._hertz

    def templates(self, values: np.ndarray, like: Spectra) -> Templates:
        """The notes with these M x K spectra, each scaled to sum to 1."""
        totals = values.sum(axis=0)
        if not totals.all():
            raise RecipeError(
                f"The template of {self.names[np.argmin(totals)]} is empty on the bins from "
                f"{like.axis.min():g} to {like.axis.max():g} Hz; use fewer notes or more bins."
            )
        return Templates(values / totals, self.names, self._hertz)
