"""The refiner that finds the key."""

from __future__ import annotations

from pathlib import Path
from typing import Literal

import numpy as np

from mirost.core.options import checked_options
from mirost.core.refining import Context
from mirost.model.file import Model
from mirost.notes import Notes
from mirost.notes.key import Key
from mirost.notes.parts import is_drum

_SHARPS = (np.arange(12) * 7 + 6) % 12 - 6  # of the major key on each pitch class


@checked_options
class FindKey:
    """Find the key in which the piece opens, unless the notes have one.

    Options:
        key: The key, such as Eb, F#m or 'A minor', in place of the guess.
        model: A file that `mirost train --task beats` wrote, which also holds the profiles of keys.
    """

    takes = Notes
    needs = ("piece",)

    def __init__(self, *, key: str | None = None, model: Literal["beats"] | Path = "beats") -> None:
        self._profiles = Model.load(model, "beats").floats["key"]
        self.key = None if key is None else Key.parse(key)

    def __call__(self, notes: Notes, context: Context = Context()) -> Notes:
        return notes.replace(key=self.key or notes.key or _guess(notes, self._profiles))


def _guess(notes: Notes, profiles: np.ndarray) -> Key:
    notes = notes[~is_drum(notes)]
    if not len(notes):
        return Key(0)
    found = tallies(notes.onset, notes.offset, notes.midi)
    scores = np.einsum("mtp,stp->sm", profiles, turned(found))
    signature = np.logaddexp(*scores.T).argmax()
    return Key(int(_SHARPS[signature]), bool(scores[signature].argmax()))


def tallies(onset: np.ndarray, offset: np.ndarray, midi: np.ndarray) -> np.ndarray:
    """Kinds of evidence x pitch classes, for notes in order of onset."""
    length = np.sqrt((offset - onset).clip(0.05, 2))
    since, until = onset - onset[0], onset[-1] - onset
    # The lowest and highest of the notes around each one stand for the bass and the tune.
    around = midi[(np.arange(len(midi))[:, None] + np.arange(-5, 6)).clip(0, len(midi) - 1)]
    bass, tune = midi == around.min(axis=1), midi == around.max(axis=1)
    rises = (around[:, 6:] == midi[:, None] + 1).any(axis=1)  # as a leading note does
    falls = (around[:, 6:] == midi[:, None] - 1).any(axis=1)
    whole, early, opening, close = np.exp([-since / 120, -since / 15, -since / 3, -until / 2])
    weights = [whole, whole * bass, whole * tune, whole * rises, whole * falls, early, early * bass]
    weights += [opening, opening * bass, close, close * bass]
    sums = np.array([np.bincount(midi % 12, weight * length, 12) for weight in weights])
    shares = sums / (sums.sum(axis=1, keepdims=True) + 0.1)
    return np.sqrt(shares)


def turned(tally: np.ndarray) -> np.ndarray:
    """The tallies as seen from each of the twelve major tonics, on a new third-last axis."""
    return np.stack([np.roll(tally, -tonic, axis=-1) for tonic in range(12)], axis=-3)
