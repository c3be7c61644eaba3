"""Where a new key signature or tempo mark is worth printing."""

from __future__ import annotations

import itertools

import numpy as np

from mirost.notes import Notes
from mirost.notes.beats import Beats
from mirost.notes.key import Key
from mirost.notes.parts import is_drum
from mirost.notes.paths import cheapest_path
from mirost.notes.ticks import QUARTER, spans
from mirost.writers.musicxml.heads import pitched
from mirost.writers.musicxml.layout import Measure

_SIGNATURES = np.arange(-7, 8)
# In bars that are all accidentals: the price of a new signature, and of each bar in a foreign one.
_NEW_KEY, _AWAY = 3.0, 0.15
_NEW_TEMPO, _RUBATO = 1.0, 0.3  # as logarithms of tempo: 13% over eight bars; the most for one bar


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


def tempos(beats: Beats, bars: list[Measure]) -> dict[int, float]:
    """Beats a minute, for the first bar and for each one where the tempo changes for long."""
    edges = np.array([bars[0].shown, *(bar.end for bar in bars)]) / QUARTER
    tempo = 60 * np.diff(edges) / beats.metre.beat_length / np.diff(beats.to_seconds(edges))
    slow, fast = np.quantile(np.log(tempo), [0.02, 0.98])
    levels = np.linspace(slow, fast, 32)
    costs = np.abs(np.log(tempo)[:, None] - levels).clip(max=_RUBATO)
    path = cheapest_path(costs, _NEW_TEMPO * (1 - np.eye(len(levels))))
    starts = np.flatnonzero(np.diff(path, prepend=-1, append=-1)).tolist()
    if len(starts) == 2:
        return {0: beats.tempo}
    return {a: float(np.median(tempo[a:b])) for a, b in itertools.pairwise(starts)}
