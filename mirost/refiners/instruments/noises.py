"""What a recording of an instrument seems to hold, though its player did not mean it as notes."""

from __future__ import annotations

import numpy as np

from mirost.notes import Notes
from mirost.notes.instrument import Instrument

_FALSE_START = 0.2  # the most seconds between a false start and its note
_LONG = 0.4  # the least seconds of that note; a run of short ones is really repeated
_FAINT = 5  # velocity below that of the notes around
_AROUND = 8  # notes on each side
_HIGH_PARTIALS = 19, 24, 28  # semitones above the note; octaves are often really played
_STRUCK_WITH = 0.05  # seconds
_SCALE = np.isin(np.arange(12), [0, 2, 4, 5, 7, 9, 11])


def is_noise(notes: Notes, instrument: Instrument) -> np.ndarray:
    """Which of one player's notes to leave out."""
    if instrument.tuning and len(notes):
        return _is_stray_string(notes, instrument) | _is_overtone(notes, instrument)
    return _is_false_start(notes) & (instrument.texture != "chords")


def _is_false_start(notes: Notes) -> np.ndarray:
    """A blown or bowed note can be heard to start twice: as it first sounds, and as it speaks."""
    by_pitch = np.lexsort((notes.onset, notes.midi))
    first, second = by_pitch[:-1], by_pitch[1:]
    is_repeated = notes.midi[first] == notes.midi[second]
    is_soon = notes.onset[second] - notes.onset[first] < _FALSE_START
    is_long = (notes.offset - notes.onset)[second] > _LONG
    return np.isin(np.arange(len(notes)), first[is_repeated & is_soon & is_long])


def _is_overtone(notes: Notes, instrument: Instrument) -> np.ndarray:
    """A partial of a louder note that lies past the twelfth fret would send the hand up there."""
    suspects = notes.midi > max(instrument.open_strings) + 12
    for row in np.flatnonzero(suspects):
        together = np.abs(notes.onset - notes.onset[row]) < _STRUCK_WITH
        below = np.isin(notes.midi[row] - notes.midi, _HIGH_PARTIALS)
        suspects[row] = (together & below & (notes.velocity > notes.velocity[row])).any()
    return suspects


def _is_stray_string(notes: Notes, instrument: Instrument) -> np.ndarray:
    """A finger that leaves a string sounds it. That is a faint open string, outside the scale."""
    seconds = np.bincount(notes.midi % 12, notes.offset - notes.onset, 12)
    scales = np.array([np.roll(_SCALE, tonic) for tonic in range(12)])
    heard = scales @ seconds
    in_a_likely_scale = scales[heard >= 0.98 * heard.max()].any(axis=0)
    suspects = np.isin(notes.midi, instrument.open_strings) & ~in_a_likely_scale[notes.midi % 12]
    for row in np.flatnonzero(suspects):
        around = notes.velocity[max(0, row - _AROUND) : row + _AROUND + 1]
        suspects[row] = notes.velocity[row] < np.median(around) - _FAINT
    return suspects
