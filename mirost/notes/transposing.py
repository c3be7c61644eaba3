"""Moving a piece to another key."""

from __future__ import annotations

import numpy as np

from mirost.errors import MirostError
from mirost.notes import Notes
from mirost.notes.key import Key
from mirost.notes.parts import is_drum


def transposed(notes: Notes, semitones: int) -> Notes:
    """The notes, their key and their chords so many semitones higher. Drums stay as they are."""
    if not semitones:
        return notes
    midi = np.where(is_drum(notes), notes.midi, notes.midi + semitones)
    if ((midi < 0) | (midi > 127)).any():
        raise MirostError(f"Moved by {semitones} semitones, a note leaves MIDI's range; move less.")
    key = notes.key
    if key is not None and semitones % 12:
        # Each semitone is seven fifths. Of two ways to write a key, that with fewer signs is taken.
        key = Key((key.sharps + 7 * semitones + 6) % 12 - 6, key.minor)
    # Names and fingerings belong to the old pitches.
    stale = dict.fromkeys(["string", "fret", *(["spelling"] if semitones % 12 else [])])
    chords = None if notes.chords is None else notes.chords.in_key(key, semitones)
    return notes.replace(midi=midi, key=key, chords=chords, **stale)
