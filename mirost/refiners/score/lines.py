"""Two voices on one staff, where some notes are held while others move."""

from __future__ import annotations

import numpy as np

from mirost.notes import Notes
from mirost.notes.beats import Beats
from mirost.notes.ticks import QUARTER, spans

_OVERLAP = 0.15  # seconds by which mere legato may overlap the next note
_WORTH_A_VOICE = 0.45  # seconds
_LOOK_AHEAD = 16  # chords


def separate(notes: Notes, beats: Beats) -> np.ndarray:
    """Each note's voice. Voice 1 is the upper one, and the only one wherever one will do."""
    places, chord = np.unique(spans(notes)[0], return_inverse=True)
    chords = np.split(np.argsort(chord, kind="stable"), np.bincount(chord).cumsum()[:-1])
    seconds = beats.to_seconds(places / QUARTER)
    held = _held(notes, chord, seconds)
    last = np.maximum(np.searchsorted(seconds, notes.offset - _OVERLAP) - 1, chord)

    voice = np.ones(len(notes), int)
    busy = {1: -1, 2: -1}  # up to which chord
    for index, rows in enumerate(chords):
        long, until = held[rows], int(last[rows].max())
        free = [number for number in busy if busy[number] < index]
        if not free:
            number = min(busy, key=busy.__getitem__)
            voice[rows], busy[number] = number, index
        elif len(free) == 1:
            voice[rows] = free[0]
            if long.all() and until > max(busy.values()):  # a suspension: the voices take turns
                busy[free[0]] = until
        elif long.any() and until > index + long.all():
            others = chords[index + 1 : min(until, index + _LOOK_AHEAD) + 1]
            moving, pitches = notes.midi[np.concatenate([rows[~long], *others])], notes.midi[rows]
            for number, outer in ((2, pitches < moving.min()), (1, pitches > moving.max())):
                if outer.any():
                    voice[rows] = np.where(outer, number, 3 - number)
                    busy[number] = int(last[rows[outer]].max())
                    break
    return voice


def _held(notes: Notes, chord: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    """Which notes a finger holds through later chords. The pedal would hold those as well."""
    length = notes.offset - notes.onset
    surely = notes.offset - np.maximum(_OVERLAP, 0.2 * length)
    last = np.maximum(np.searchsorted(seconds, surely) - 1, chord)
    ends = np.zeros(len(seconds), int)
    np.maximum.at(ends, chord, last + 1)
    sounding = np.cumsum(1 - np.bincount(ends, minlength=len(seconds) + 1))[:-1]
    crowded = np.r_[0, np.cumsum(sounding > 2)]
    clear = crowded[last + 1] - crowded[chord + 1] <= 0.25 * (last - chord)
    worth_it = (length > _WORTH_A_VOICE) | (notes.value >= 1.5)
    return (last > chord) & clear & worth_it & (spans(notes)[0] % (QUARTER // 4) == 0)
