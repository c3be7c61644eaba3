"""One Dirac for each note."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

import numpy as np

from mirost.core.data import Spectra, Templates
from mirost.dictionaries.keyboard import Keyboard


class Dirac(Keyboard):
    """Notes as their fundamentals alone. Each template is 1 in the nearest bin.

    Options:
        lowest: The lowest note, as a MIDI number.
        highest: The highest note.
        tuning: The frequency of A4, MIDI 69, in Hz.
    """

    def __call__(self, like: Spectra, read: Callable[[Path], Spectra]) -> Templates:
        hertz = self.fundamentals(like.unit)
        nearest = np.abs(like.axis[:, None] - hertz).argmin(axis=0)
        values = np.arange(len(like.axis))[:, None] == nearest
        return Templates(values.astype(np.float32), self.names, hertz)
