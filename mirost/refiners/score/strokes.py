"""Notes that were struck as one: chords, also rolled ones."""

from __future__ import annotations

import numpy as np

from mirost.notes import Notes

_TOGETHER, _WIDEST = 0.035, 0.07  # seconds between two notes of a chord, and across it
_ROLL_STEP, _LONGEST_ROLL = 0.1, 0.45  # the same for a rolled one
_AFTER_ROLL = 2.2  # the time from a roll's last note to the next, in steps of the roll


def strokes(onset: np.ndarray, offset: np.ndarray, midi: np.ndarray) -> np.ndarray:
    """The index of each stroke's first note. Onsets rise."""
    times, pitches = onset.tolist(), midi.tolist()
    first = [0]
    for note in range(1, len(times)):
        wait = times[note] - times[note - 1]
        late = wait > _TOGETHER or times[note] - times[first[-1]] > _WIDEST
        if late or (wait > 0 and pitches[note] in pitches[first[-1] : note]):
            first.append(note)
    return _join_rolls(np.array(first), onset, offset, midi)


def _join_rolls(
    first: np.ndarray, onset: np.ndarray, offset: np.ndarray, midi: np.ndarray
) -> np.ndarray:
    """A roll rises quickly by leaps, is held, and then stops; an arpeggio goes on."""
    time = onset[first]
    # A stroke counts by its lowest note, so that a stray overtone does not break a roll.
    lowest, end = np.minimum.reduceat(midi, first), np.maximum.reduceat(offset, first)
    wait = np.diff(time, append=np.inf)
    linked = (wait[:-1] < _ROLL_STEP) & (np.diff(lowest) > 1) & (end[:-1] > time[1:] + wait[:-1])
    kept = np.ones(len(first), bool)
    for low, top in np.flatnonzero(np.diff(np.r_[False, linked, False])).reshape(-1, 2):
        span = time[top] - time[low]
        alone = min(wait[low - 1], wait[top]) > _AFTER_ROLL * span / (top - low)
        held = np.mean(end[low:top] > time[top] + _TOGETHER) >= 0.5
        leaps = lowest[top] - lowest[low] > 2.5 * (top - low)
        if span < _LONGEST_ROLL and alone and held and leaps:
            kept[low + 1 : top + 1] = False
    return first[kept]


def blend(notes: Notes, first: np.ndarray) -> np.ndarray:
    """How well each stroke would pass for the late half of the one before, from -1 to 1.

    Well if that one is held on long after, and badly if this one is its neighbour in a scale.
    """
    stroke = np.repeat(np.arange(len(first)), np.diff(first, append=len(notes)))
    struck, wanted = np.sort(stroke * 256 + notes.midi), (stroke + 1) * 256 + notes.midi
    near = np.searchsorted(struck, wanted + 2, side="right") > np.searchsorted(struck, wanted - 2)
    time, end = notes.onset[first], np.maximum.reduceat(notes.offset, first)
    held = ((end[:-1] - time[1:]) / np.diff(time) / 3).clip(0, 1)
    return np.r_[0, np.where(np.logical_or.reduceat(near, first)[:-1], -1, held)]


def graces(notes: Notes, place: np.ndarray) -> np.ndarray:
    """Which notes lead into a later one at the same `place`, and make no chord with it."""
    found = np.zeros(len(notes), bool)
    for ahead in range(1, min(len(notes), 12)):
        later = (place[ahead:] == place[:-ahead]) & (
            notes.onset[ahead:] > notes.onset[:-ahead] + _TOGETHER
        )
        released = notes.offset[:-ahead] < notes.onset[ahead:] + _TOGETHER
        leap = np.abs(notes.midi[ahead:] - notes.midi[:-ahead])
        found[:-ahead] |= later & (leap <= np.where(released, 7, 2))
    return found
