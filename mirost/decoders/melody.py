"""The one line that a listener would hum."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mirost.core.data import Activations
from mirost.decoders.song import Song
from mirost.notes import Notes
from mirost.notes.top_line import top_line

_INTERLUDE = 15.0  # seconds without a singer, after which the instruments have the tune


class Melody(Song):
    """The voice, and where nobody sings for 15 s or at all, the top line of the instruments.

    Options:
        sensitivity: From 0 to 1; higher finds quieter notes, and more false ones.
        min_length: Shorter notes are dropped, in seconds.
        lowest: The lowest note kept, as a MIDI number.
        highest: The highest note kept.
    """

    def __call__(self, blocks: Iterator[Activations]) -> Notes:
        notes = super().__call__(blocks)
        sung, bass, played = (
            notes[notes.columns["part"] == part] for part in ("voice", "bass", "other")
        )
        if len(bass) > 2 * len(played):
            played = bass
        if len(sung):
            ends = np.r_[0, sung.offset], np.r_[sung.onset, notes.offset.max()]
            rest = np.searchsorted(sung.onset, played.onset)
            start, end = ends[0][rest], ends[1][rest]
            # Alone, a whistler or hummer is the melody even where they pass for an instrument.
            shortest = 0 if _is_one_line(notes) else _INTERLUDE
            played = played[(end - start >= shortest) & (played.onset > start)]
        line = sorted([*sung, *top_line(played)])
        ends_at = [*(note.onset for note in line[1:]), np.inf]
        cut = (n._replace(offset=min(n.offset, end)) for n, end in zip(line, ends_at, strict=False))
        return Notes(n for n in cut if n.offset - n.onset >= max(self._all.min_length, 0.001))


def _is_one_line(notes: Notes) -> bool:
    overlaps = np.maximum.accumulate(notes.offset)[:-1] - notes.onset[1:] > 0.1
    return bool(overlaps.sum() < 0.25 * len(notes))
