"""Following a performance through a score, chord by chord, with no regard to tempo.

This is a hidden Markov model. Its states are the score's chords, and one more for sound that is not
in the score, such as talk. All scores are logarithms of odds against that state.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mirost.notes import Notes

ELSEWHERE = -1

_TOGETHER = 0.035  # seconds between notes that are taken as one stroke
_SPREAD = 0.09  # seconds, about, over which a chord's notes may be struck
# Where a played note comes from: its chord, the chords around, the octave above, or anywhere.
_OWN, _NEAR, _OCTAVE, _ANY = 0.68, 0.12, 0.02, 0.18
_STEPS = np.array([0.3, 2.6, 4.0, 5.2, 6.2])  # the prices of going on by 1, 2, ... chords
_STAYING, _JUMPING, _PER_DOUBLING = 2.4, 14.0, 0.4
_AFTER_A_STOP = 3.0  # off the price of a jump, for a second without a new note
_JUMP, _RETURN = -1, -2  # beside steps of 0 or more: from the best chord, and from elsewhere
_MOST_CELLS = 24_000_000  # of moves that are remembered at once


class Strokes(NamedTuple):
    """A performance as the `times` at which notes are struck together, and their `pitches`."""

    times: np.ndarray
    pitches: list[np.ndarray]

    @classmethod
    def of(cls, notes: Notes) -> Strokes:
        firsts, last = [], -np.inf
        for row, onset in enumerate(notes.onset.tolist()):
            if onset - last > _TOGETHER:
                firsts.append(row)
                last = onset
        return cls(notes.onset[firsts], np.split(notes.midi, firsts[1:]))

    def part(self, rows: slice, shift: int = 0) -> Strokes:
        """Some of the strokes, so many semitones higher."""
        return Strokes(self.times[rows], [(one + shift).clip(0, 127) for one in self.pitches[rows]])


class Route(NamedTuple):
    """Each stroke's chord or `ELSEWHERE`, where the player `jumped`, and the whole `score`."""

    chords: np.ndarray
    jumped: np.ndarray
    score: float


class Follower:
    """A score whose notes have the pitches `midi`, each in the chord with the number in `chord`."""

    def __init__(self, chord: np.ndarray, midi: np.ndarray) -> None:
        self.count = int(chord.max()) + 1
        own = np.zeros((128, self.count), np.float32)
        own[midi, chord] = 1
        usual = np.convolve(own.sum(axis=1), [0.1, 0.1, 1, 0.1, 0.1], "same") + len(midi) / 500
        usual /= usual.sum()
        own /= own.sum(axis=0)
        near = sum(np.roll(own, step, axis=1) for step in (-2, -1, 1)) / 3
        likely = _OWN * own + _NEAR * near + _OCTAVE * np.roll(own, 12, axis=0)
        self._odds = np.log(likely / usual[:, None].astype(np.float32) + _ANY)
        distances = np.abs(np.arange(-self.count, self.count))
        self._jump_prices = (_JUMPING + _PER_DOUBLING * np.log2(1 + distances)).astype(np.float32)

    def best_score(self, strokes: Strokes) -> float:
        """How much better the score explains the strokes than chance does."""
        state = self._start()
        for _ in self._advance(strokes, range(len(strokes.times)), state):
            pass
        return float(state.max())

    def follow(self, strokes: Strokes) -> Route:
        """The likeliest route.

        A long performance is gone through in stretches, and each again on the way back, so that
        only one stretch's moves are in memory.
        """
        total, size = len(strokes.times), max(_MOST_CELLS // self.count, 1)
        stretches = [range(first, min(first + size, total)) for first in range(0, total, size)]
        state, starts = self._start(), []
        for stretch in stretches[:-1]:
            starts.append(state.copy())
            for _ in self._advance(strokes, stretch, state):
                pass
        starts.append(state)
        chords, jumped = np.zeros(total, int), np.zeros(total, bool)
        chord, score = None, 0.0
        for stretch, state in zip(stretches[::-1], starts[::-1], strict=True):
            moves = list(self._advance(strokes, stretch, state, remember=True))
            if chord is None:
                chord, score = int(state.argmax()), float(state.max())
            for row, (came, best) in zip(stretch[::-1], moves[::-1], strict=True):
                move = int(came[chord])
                chords[row], jumped[row] = ELSEWHERE if chord == self.count else chord, move < 0
                chord = {_JUMP: best, _RETURN: self.count}.get(move, chord - move)
        return Route(chords, jumped, score)

    def _start(self) -> np.ndarray:
        """The score of each chord, and last that of being elsewhere."""
        state = np.full(self.count + 1, -np.inf, np.float32)
        state[-1] = 0
        return state

    def _advance(
        self, strokes: Strokes, rows: range, state: np.ndarray, remember: bool = False
    ) -> Iterator[tuple[np.ndarray, int]]:
        """Update the `state` by each stroke. Yield the move into each, and the best before."""
        count, chords = self.count, state[:-1]
        returning = self._jump_prices[count:] - _JUMPING / 2
        came = np.zeros(count + 1, np.int8)
        for row in rows:
            gap = strokes.times[row] - strokes.times[row - 1] if row else np.inf
            best = int(chords.argmax())
            updated = chords - np.float32(_STAYING * min(gap / _SPREAD / 1.5, 1))
            if remember:
                came = np.zeros(count + 1, np.int8)
            # A player who goes elsewhere most often stops first.
            eased = np.float32(_AFTER_A_STOP * min(gap, 1.0))
            jumping = chords[best] + eased - self._jump_prices[count - best : 2 * count - best]
            offers = [(_JUMP, 0, jumping), (_RETURN, 0, state[-1] - returning)]
            offers += [(n, n, chords[:-n] - price) for n, price in enumerate(_STEPS.tolist(), 1)]
            for move, first, offer in offers:
                if remember:
                    came[first:-1][offer > updated[first:]] = move
                np.maximum(updated[first:], offer, out=updated[first:])
            if (leaving := chords[best] - _JUMPING / 2) > state[-1]:
                state[-1], came[-1] = leaving, _JUMP
            for pitch in strokes.pitches[row].tolist():
                updated += self._odds[pitch]
            chords[:] = updated
            yield came, best
