"""The refiner that hears whether the eighths swing."""

from __future__ import annotations

from typing import Annotated

import numpy as np
from annotated_types import Ge, Le

from mirost.core.options import checked_options
from mirost.core.refining import Context
from mirost.notes import Notes
from mirost.notes.beats import Beats, Metre
from mirost.notes.parts import is_drum
from mirost.refiners.score.given import has

_EVEN = 0.5
_SWUNG = 0.575, 0.70  # earlier is an even eighth, and later a sixteenth after a dotted one
_FEWEST = 8  # beats with a swung eighth
_CLEARLY = 0.6  # the least share of the onsets between beats that are swung eighths
_NEAR, _ON_THE_BEAT = 0.1, 0.17  # of a beat, from a swung eighth and from the beat


@checked_options
class Swing:
    """Find whether the whole band swings. A score then has even eighths, and says "Swing".

    Put the refiner `beats` before it.

    Options:
        share: How much of a beat its first eighth takes, in place of the guess: 0.5 is no swing,
            and 0.67 that of triplets.
    """

    takes = Notes
    needs = ("piece",)

    def __init__(self, *, share: Annotated[float, Ge(_EVEN), Le(0.8)] | None = None) -> None:
        self.share = share

    def __call__(self, notes: Notes, context: Context = Context()) -> Notes:
        beats = notes.beats
        if beats is None or any(one.denominator > 4 or one.compound for one in _metres(beats)):
            return notes
        if self.share is not None:
            return notes.replace(beats=beats.with_swing(self.share if self.share > _EVEN else None))
        # Triplets are meant where they are written, or sequenced for anything but a band.
        is_meant = has(notes, "position") or (beats.tempos is not None and not is_drum(notes).any())
        if beats.swing is not None or is_meant:
            return notes
        return notes.replace(beats=beats.with_swing(_share(beats.to_quarters(notes.onset))))


def _metres(beats: Beats) -> list[Metre]:
    return [beats.metre, *beats.changes.values()]


def _share(quarters: np.ndarray) -> float | None:
    """Where the swung eighths fall, if most of what lies between the beats is one."""
    # Notes that are all a little behind the beat have late eighths, and no swing.
    lags = quarters - np.rint(quarters)
    lags = lags[np.abs(lags) < _ON_THE_BEAT]
    beat, share = np.divmod(quarters - (np.median(lags) if len(lags) else 0), 1)
    between = (share > _ON_THE_BEAT) & (share < 1 - _ON_THE_BEAT)
    beat, share = beat[between], share[between]
    late = share[share > 0.42]
    if not len(late) or not _SWUNG[0] < (usual := float(np.median(late))) < _SWUNG[1]:
        return None
    is_swung = np.abs(share - usual) < _NEAR
    swung_beats, triplet_beats = np.unique(beat[is_swung]), np.unique(beat[share < 0.42])
    is_clear = is_swung.mean() > _CLEARLY and len(triplet_beats) < len(swung_beats) / 2
    is_common = len(swung_beats) >= max(_FEWEST, 0.2 * np.ptp(quarters))
    return round(usual, 2) if is_clear and is_common else None
