"""The refiner that fingers fretted instruments, by Viterbi's search over the hand's grips."""

from __future__ import annotations

import functools
import itertools
import warnings
from typing import NamedTuple

import numpy as np

from mirost.core.refining import Context
from mirost.errors import MirostWarning
from mirost.notes import Notes
from mirost.notes.instrument import Instrument
from mirost.notes.parts import by_part, instrument_of
from mirost.refiners.instruments.table import FRETS
from mirost.refiners.score.given import has

_STRUM_STEP, _LONGEST_STRUM = 0.05, 0.12  # seconds between a chord's notes, and across them
_SPAN = 4  # frets from the first finger to the last, at most
_FINGERS = 4
_STRETCH = 1.5  # the price of a finger outside the four frets of its position
_WIDE = 0.6  # of each fret that a chord spans
_OPEN = 0.3  # of an open string, for each fret that the hand is above the second
_HEIGHT, _EASIEST = 0.025, 5  # of a note, for each fret that the hand is from the easiest
_HIGH = 0.2  # and for each that a finger is above the twelfth
_SKIPPED = 0.8  # of a silent string within a chord
_SHIFT, _SLIDE = 2.5, 0.4  # of moving the hand at all, and by each fret
_ACROSS = 0.15  # of each string that the picking hand crosses
_DAMPED = 2.0  # of taking a string whose note still rings
_RINGS = 0.08  # seconds


class _Grips(NamedTuple):
    """Ways to play a chord: each note's `string` from 0, the hand's `position`, and a `price`."""

    string: np.ndarray
    position: np.ndarray
    price: np.ndarray


class Strings:
    """Give the notes of fretted instruments a `string`, where 1 is the first, and a `fret`.

    A chord that no hand can finger loses its faintest notes. Put `instruments` before it.
    """

    takes = Notes
    needs = ("piece",)

    def __call__(self, notes: Notes, context: Context = Context()) -> Notes:
        string, fret = np.full((2, len(notes)), np.nan)
        is_fretted = np.zeros(len(notes), bool)
        for name, rows in by_part(notes).items():
            instrument = instrument_of(notes, name)
            if instrument and instrument.tuning and len(rows):
                own, is_fretted[rows] = notes[rows], True
                kept = _is_fingered(own, instrument)
                string[rows] = own.string if kept else _finger(own, instrument) + 1
                nuts = np.array([0, *instrument.open_strings])[string[rows].astype(int)]
                fret[rows] = own.midi - nuts
        if not is_fretted.any():
            return notes
        if (lost := string == 0).any() and context.signal is None:
            message = f"{lost.sum()} notes are left out, since one hand cannot finger them."
            warnings.warn(message, MirostWarning, stacklevel=2)
        if is_fretted.all():
            string, fret = string.astype(int), fret.astype(int)
        return notes.replace(string=string, fret=fret)[~lost]


def _is_fingered(notes: Notes, instrument: Instrument) -> bool:
    """Whether the notes have strings already, on which they can be played."""
    nuts = np.array(instrument.open_strings)
    if not has(notes, "string") or not np.isin(notes.string, 1 + np.arange(len(nuts))).all():
        return False
    return bool((notes.midi >= nuts[notes.string.astype(int) - 1]).all())


def _finger(notes: Notes, instrument: Instrument) -> np.ndarray:
    """Each note's string from 0, or -1 for one that cannot be played."""
    string = np.full(len(notes), -1)
    playable = (_playable(notes, rows, instrument) for rows in _chords(notes))
    chords = [(rows, grips) for rows, grips in playable if len(rows)]
    if not chords:
        return string
    total, came_from = chords[0][1].price, []
    # For the best way to each grip: until when each string rings.
    ringing = np.full((len(total), len(instrument.tuning)), -np.inf)
    for (before, old), (rows, new) in itertools.pairwise(chords):
        np.put_along_axis(ringing, old.string, notes.offset[before], axis=1)
        now = notes.onset[rows].min()
        haste = 1 / (1 + now - notes.onset[before].min())
        moved = np.abs(old.position[:, None] - new.position)
        crossed = np.abs(old.string.mean(axis=1)[:, None] - new.string.mean(axis=1))
        damped = (ringing > now + _RINGS)[:, new.string].sum(axis=2)
        change = haste * (_SHIFT * (moved > 0) + _SLIDE * moved + _ACROSS * crossed)
        options = total[:, None] + change + _DAMPED * damped
        came_from.append(best := options.argmin(axis=0))
        total, ringing = options.min(axis=0) + new.price, ringing[best]
    grip = total.argmin()
    for index in reversed(range(len(chords))):
        rows, grips = chords[index]
        string[rows] = grips.string[grip]
        grip = came_from[index - 1][grip] if index else grip
    return string


def _chords(notes: Notes) -> list[np.ndarray]:
    """The rows that are strummed together, or written at one place."""
    onset, first = notes.onset.tolist(), [0]
    for note in range(1, len(notes)):
        wait, since_first = onset[note] - onset[note - 1], onset[note] - onset[first[-1]]
        if wait > _STRUM_STEP or since_first > _LONGEST_STRUM:
            first.append(note)
    if has(notes, "position", "value"):
        is_grace = notes.value == 0
        is_new = (np.diff(notes.position) != 0) | is_grace[1:] | is_grace[:-1]
        first = [0, *(1 + np.flatnonzero(is_new))]
    return np.split(np.arange(len(notes)), first[1:])


def _playable(notes: Notes, rows: np.ndarray, instrument: Instrument) -> tuple[np.ndarray, _Grips]:
    """As many of a chord's notes as one hand can finger: the outer ones first, then the loudest."""
    midi = notes.midi[rows]
    is_outer = (midi == midi.min()) | (midi == midi.max())
    kept, nuts = rows[:0], instrument.open_strings
    for row in rows[np.lexsort((-notes.velocity[rows], ~is_outer))]:
        more = np.r_[kept, row]
        more = more[np.argsort(notes.midi[more], kind="stable")]
        if len(_grips(tuple(notes.midi[more].tolist()), nuts).price):
            kept = more
    return kept, _grips(tuple(notes.midi[kept].tolist()), nuts)


@functools.lru_cache(4096)
def _grips(pitches: tuple[int, ...], nuts: tuple[int, ...]) -> _Grips:
    shapes: list[tuple[int, ...]] = [()]
    for pitch in pitches:
        able = [string for string, nut in enumerate(nuts) if 0 <= pitch - nut <= FRETS]
        shapes = [(*shape, string) for shape in shapes for string in able if string not in shape]
    found = []
    for shape in shapes if pitches else ():
        frets = {string: pitch - nuts[string] for string, pitch in zip(shape, pitches, strict=True)}
        if _fits_a_hand(frets):
            found += [(shape, *placed) for placed in _positions(frets)]
    return _Grips(*(np.array([grip[field] for grip in found]) for field in range(3)))


def _fits_a_hand(frets: dict[int, int]) -> bool:
    """The first finger may lie across several strings, unless an open one is under it."""
    stopped = [fret for fret in frets.values() if fret]
    if not stopped:
        return True
    lowest = min(stopped)
    barred = [string for string, fret in frets.items() if fret == lowest]
    can_bar = all(fret or string > max(barred) for string, fret in frets.items())
    fingers = len(stopped) - (len(barred) - 1) * can_bar
    return max(stopped) - lowest <= _SPAN and fingers <= _FINGERS


def _positions(frets: dict[int, int]) -> list[tuple[int, float]]:
    """Each fret at which the first finger may lie for a shape, and the price of that."""
    stopped = [fret for fret in frets.values() if fret]
    opened = len(frets) - len(stopped)
    shape = _SKIPPED * (max(frets) - min(frets) + 1 - len(frets))
    shape += _HIGH * sum(max(0, fret - 12) for fret in stopped)
    places = range(1, 13)
    if stopped:
        shape += _WIDE * (max(stopped) - min(stopped))
        places = range(max(1, max(stopped) - _SPAN), min(stopped) + 2)
    found = []
    for at in places:
        stretched = sum(not at <= fret < at + _FINGERS for fret in stopped)
        price = _STRETCH * stretched + _OPEN * opened * max(0, at - 2)
        found.append((at, shape + price + _HEIGHT * len(stopped) * abs(at - _EASIEST)))
    return found
