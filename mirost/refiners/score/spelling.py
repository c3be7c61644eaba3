"""The refiner that names each note: F# or Gb."""

from __future__ import annotations

import numpy as np

from mirost.core.refining import Context
from mirost.notes import Notes
from mirost.notes.key import Key
from mirost.notes.parts import DRUMS, by_part
from mirost.notes.paths import cheapest_path

# A name is a place on the line of fifths: F is -1, C is 0, G is 1, and F# is 6.
_FIFTHS = np.arange(-15, 20)  # from Fbb to B##
_NAMES = np.array([letter + sign for sign in ("bb", "b", "", "#", "##") for letter in "FCGDAEB"])
_PITCH_CLASS = dict(zip(_NAMES.tolist(), 7 * _FIFTHS % 12, strict=True))
# How rare each name is in a major and in a minor key, from 6 fifths below the tonic to 9 above.
_RARITY = np.array(
    [
        [8.0, 6.0, 4.8, 4.7, 4.0, 1.2, 0.4, 0.3, 0.8, 1.0, 0.7, 1.1, 3.0, 3.9, 4.0, 4.5],
        [5.5, 3.8, 1.1, 0.7, 2.2, 1.1, 0.4, 0.3, 0.9, 2.8, 3.3, 1.4, 3.3, 5.5, 7.0, 8.0],
    ]
)
_STRETCH = 8  # notes that share a key
_MODULATION, _FIFTH_FURTHER, _FIFTH_FROM_HOME = 4.0, 0.4, 0.2
_LEADING, _DOUBLE_SIGN = 1.2, 3.0


class Spelling:
    """Give each note a `spelling`, such as F# or Gb, by the key of its passage and where it leads.

    Put the refiner `key` before it.
    """

    takes = Notes
    needs = ("piece",)

    def __call__(self, notes: Notes, context: Context = Context()) -> Notes:
        names = np.full(len(notes), "", object)
        lines = [rows for name, rows in by_part(notes).items() if name != DRUMS and len(rows)]
        if lines:
            pitched = np.sort(np.concatenate(lines))
            leads = np.zeros(len(notes))
            for rows in lines:
                leads[rows] = _leads(notes.onset[rows], notes.midi[rows])
            names[pitched] = _spell(notes.midi[pitched], leads[pitched], notes.key or Key(0))
            names[notes.midi == 12], names[notes.midi == 13] = "C", "C#"  # no octave lies below
        if (given := notes.columns.get("spelling")) is not None:
            pairs = zip(given.tolist(), notes.midi.tolist(), strict=True)
            kept = [_PITCH_CLASS.get(str(name)) == midi % 12 for name, midi in pairs]
            names[kept] = given[kept]
        return notes.replace(spelling=names)


def _spell(midi: np.ndarray, leads: np.ndarray, home: Key) -> np.ndarray:
    """Find the key of each stretch, near `home`, and take the likeliest names in it."""
    sharps = home.sharps
    signature = np.tile(np.arange(sharps - 7, sharps + 8), 2)
    minor = np.repeat([0, 1], 15)
    degree = _FIFTHS - (signature + 3 * minor)[:, None] + 6
    inside = degree.clip(0, _RARITY.shape[1] - 1)
    rarity = _RARITY[minor[:, None], inside] + 2 * np.abs(degree - inside)  # keys x names
    rarity += _DOUBLE_SIGN * ((np.abs(_FIFTHS - 2) > 10) & (np.abs(_FIFTHS - sharps - 2) > 3))
    fits = np.where(np.arange(12)[:, None] == 7 * _FIFTHS % 12, 0, np.inf)  # classes x names

    stretch = np.arange(len(midi)) // _STRETCH
    counts = np.zeros((stretch[-1] + 1, 12))
    np.add.at(counts, (stretch, midi % 12), 1)
    costs = counts @ (rarity + fits[:, None]).min(axis=2)
    costs += _FIFTH_FROM_HOME * np.abs(signature - sharps)
    change = _FIFTH_FURTHER * np.abs(signature - signature[:, None])
    change += _MODULATION * (1 - np.eye(len(signature)))
    costs[0] += change[(signature == sharps) & (minor == home.minor)][0]
    key = cheapest_path(costs, change)[stretch]

    # A sharpened note leads up, and a flattened one down.
    side = np.sign(_FIFTHS - signature[key, None] - 2)
    return _NAMES[(rarity[key] + fits[midi % 12] - _LEADING * leads[:, None] * side).argmin(axis=1)]


def _leads(onset: np.ndarray, midi: np.ndarray) -> np.ndarray:
    """1 where the next note nearby in pitch is a semitone higher, -1 where lower, or else 0."""
    found, settled = np.zeros(len(midi)), np.zeros(len(midi), bool)
    for ahead in range(1, min(12, len(midi))):
        step = midi[ahead:] - midi[:-ahead]
        near = (onset[ahead:] > onset[:-ahead]) & np.isin(step, (-2, -1, 1, 2)) & ~settled[:-ahead]
        found[:-ahead][near] = (step * (np.abs(step) == 1))[near]
        settled[:-ahead] |= near
    return found
