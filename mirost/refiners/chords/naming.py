"""The label of a chord that was found: its root as the key spells it, and its bass."""

from __future__ import annotations

import numpy as np

from mirost.notes.chords import Chords
from mirost.notes.harmony import NO_CHORD, QUALITIES, Chord, name_at, parse_chord
from mirost.notes.key import Key
from mirost.refiners.chords import vocabulary

_LOWEST_KEY = 21
_DEGREES = {3: "b3", 4: "3", 6: "b5", 7: "5", 10: "b7", 11: "7"}
# The share of a chord's time for which a tone must be the lowest. A fifth often is in passing.
_INVERTED, _ON_THE_FIFTH = 0.6, 0.85


def label(row: int, bass: np.ndarray, key: Key | None) -> str:
    """For a row of the vocabulary, and the keys x beats of the bass under it."""
    if row == vocabulary.COUNT:
        return NO_CHORD
    root, quality = int(vocabulary.ROOT[row]), str(vocabulary.QUALITY[row])
    steps = (_LOWEST_KEY + np.arange(len(bass)) - root) % 12
    shares = np.bincount(steps, bass.sum(axis=1), 12) / max(bass.sum(), 0.4 * bass.shape[1])
    lowest = int(shares.argmax())
    is_held = shares[lowest] > (_ON_THE_FIFTH if lowest == 7 else _INVERTED)
    is_inverted = is_held and lowest in QUALITIES[quality] and lowest in _DEGREES
    chord = Chord(name_at(7 * root % 12), quality, bass=_DEGREES[lowest] if is_inverted else "1")
    return str(chord.in_key(key))


def as_triads(chords: Chords) -> Chords:
    """The triad within each chord. Neighbours that become the same are joined."""
    changes = chords.changes()
    labels = [_triad(one) for _, one in changes]
    return Chords.from_changes([time for time, _ in changes], labels, chords.end.max(initial=0))


def _triad(name: str) -> str:
    if (chord := parse_chord(name)) is None:
        return name
    kind = chord.shorthand.removeprefix("h")[:3]
    return str(Chord(chord.root, kind if kind in vocabulary.TRIADS else "maj"))
