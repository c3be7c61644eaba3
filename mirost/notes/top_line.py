"""The tune among an instrument's notes."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from mirost.notes import Note, Notes

_CHORD = 0.05  # seconds within which notes start together
_BELOW = 9  # semitones under the tune, where a note accompanies it
_MEMORY = 1.5  # seconds after a note's start for which it is the tune


def top_line(notes: Notes) -> list[Note]:
    """The highest strong note of each chord, unless it only accompanies the note before."""
    line: list[Note] = []
    rows = list(notes)
    edges = np.flatnonzero(np.diff(notes.onset, prepend=-1, append=np.inf) > _CHORD).tolist()
    for first, last in pairwise(edges):
        chord = rows[first:last]
        loudest = max(note.velocity for note in chord)
        note = max((one for one in chord if one.velocity > 0.65 * loudest), key=lambda n: n.midi)
        if line and note.onset - (held := line[-1]).onset < _MEMORY:
            sounding = held.offset > note.onset + 0.15
            drop = held.midi - note.midi
            if sounding and (drop > _BELOW / 2 or note.velocity < 0.6 * held.velocity):
                continue
            if drop > _BELOW and note.velocity < 0.8 * held.velocity:
                continue
        line.append(note)
    return line
