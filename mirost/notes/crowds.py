"""A limit for methods whose work grows with the notes that sound together."""

from __future__ import annotations

import numpy as np

from mirost.errors import MirostError
from mirost.notes import Notes


def refuse_crowds(notes: Notes, most: int, seconds: float, method: str) -> None:
    """Refuse notes of which more than `most` sound within any stretch of so many `seconds`."""
    ended = np.searchsorted(np.sort(notes.offset), notes.onset - seconds)
    sounding = np.arange(1, len(notes) + 1) - ended
    if sounding.max(initial=0) > most:
        raise MirostError(
            f"{sounding.max():,} notes sound around {notes.onset[sounding.argmax()]:g} s, and the "
            f"refiner '{method}' takes at most {most:,}; thin them out, or leave it out."
        )
