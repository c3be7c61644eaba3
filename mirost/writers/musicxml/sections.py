"""Where a new key signature is worth printing."""

from __future__ import annotations

import numpy as np

from mirost.notes import Notes
from mirost.notes.key import Key
from mirost.notes.parts import is_drum
from mirost.notes.paths import cheapest_path
from mirost.notes.ticks import spans
from mirost.writers.musicxml.heads import pitched
from mirost.writers.musicxml.layout import Measure

_SIGNATURES = np.arange(-7, 8)
# In bars that are all accidentals: the price of a new signature, and of each bar in a foreign one.
_NEW_KEY, _AWAY = 3.0, 0.15


def keys(notes: Notes, bars: list[Measure]) -> list[tuple[int, str | None]]:
    """Each bar's sharps and mode: the piece's, but for long passages that are spelt in another."""
    home = notes.key or Key(0)
    own = home.sharps, notes.key and ("minor" if home.minor else "major")
    notes = notes[~is_drum(notes)]
    if not len(notes):
        return [own] * len(bars)
    fifths = np.array([head.fifths for head in map(pitched, notes.midi.tolist(), notes.spelling)])
    bar = np.searchsorted([bar.start for bar in bars], spans(notes)[0], side="right") - 1
    foreign = np.zeros((len(bars), len(_SIGNATURES)))
    np.add.at(foreign, bar, np.abs(fifths[:, None] - _SIGNATURES - 2) > 3)
    costs = foreign / np.bincount(bar, minlength=len(bars)).clip(min=1)[:, None]
    costs += _AWAY * (home.sharps != _SIGNATURES)
    path = _SIGNATURES[cheapest_path(costs, _NEW_KEY * (1 - np.eye(len(_SIGNATURES))))]
    if path[0] != home.sharps:  # someone chose this key, against the notes
        return [own] * len(bars)
    return [own if sharps == home.sharps else (sharps, None) for sharps in path.tolist()]
