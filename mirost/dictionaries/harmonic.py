"""A comb of Gaussian peaks for each note."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import numpy as np
from annotated_types import Ge, Gt, Le

from mirost.core.data import Spectra, Templates
from mirost.core.options import checked_options
from mirost.dictionaries.keyboard import Keyboard, Tuning
from mirost.notes import Midi

_REACH = 9  # standard deviations, past which a peak is below 1e-17


@checked_options
class Harmonic(Keyboard):
    """Notes as Gaussian peaks at the multiples of their fundamentals. Each template sums to 1.

    Options:
        lowest: The lowest note, as a MIDI number.
        highest: The highest note.
        tuning: The frequency of A4, MIDI 69, in Hz.
        width: The standard deviation of a peak, in Hz.
        damping: Partial q has the height exp(-damping * (q - 1)).
    """

    def __init__(
        self,
        *,
        lowest: Midi = 21,
        highest: Midi = 108,
        tuning: Tuning = 440.0,
        width: Annotated[float, Gt(0), Le(1000)] = 12.0,
        damping: Annotated[float, Ge(0)] = 0.3,
    ) -> None:
        super().__init__(lowest=lowest, highest=highest, tuning=tuning)
        self.width, self.damping = width, damping

    def __call__(self, like: Spectra, read: Callable[[Path], Spectra]) -> Templates:
        hertz, axis = self.fundamentals(like.unit), like.axis[:, None]
        values = np.zeros((len(axis), len(hertz)))
        reach = int(np.ceil(_REACH * self.width / hertz[0]))
        for offset in range(-reach, reach + 1):
            partial = np.rint(axis / hertz) + offset
            distance = (axis - partial * hertz) / self.width
            exponent = distance**2 / 2 + self.damping * (partial - 1)
            values += np.exp(-exponent, where=partial >= 1, out=np.zeros_like(values))
        return self.templates(values, like)
