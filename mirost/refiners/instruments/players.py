"""Sharing notes among players who each play one at a time, by a beam search.

Each player goes on from their last note. Prices are about negative log probabilities.
"""

from __future__ import annotations

import heapq
from collections.abc import Sequence

import numpy as np

from mirost.notes import Notes
from mirost.notes.instrument import Instrument

NOBODY = -1

_LEAP = 0.2  # for each semitone, up to an octave and a half
_REGISTER = 0.5  # for the squared distance from the usual pitch, in fifths
_CROSSING = 2.0  # for sounding above a higher player, or below a lower one
_CUT = 6.0  # for cutting off the whole of the player's last note
_LEGATO = 0.07  # seconds of overlap that cut nothing off
_REST = 0.2  # for coming in after a rest
_DROP = 7.0  # for leaving out a note of the usual length and loudness
_TUNE, _INNER = 5.0, 0.3  # for leaving to the chords a note that has none above it, or another
_TOGETHER = 0.05  # seconds
_BEAM = 24

_Trail = tuple[int, "_Trail"] | None  # a note's player, and those of the notes before it


def share(notes: Notes, players: Sequence[Instrument], accompanied: bool) -> np.ndarray:
    """Each note's player, or `NOBODY`. Leaving a note out is cheap if they are `accompanied`."""
    spare = _left_to_the_chords(notes, players) if accompanied else _left_out(notes)
    usual = np.array([_usual_pitch(player) for player in players], float)
    # Of two alike, as first and second violin, the first plays higher.
    usual -= 0.01 * np.arange(len(players))
    first = _search(notes, players, usual, spare)
    # A piece keeps to a part of each range, which the first search has shown.
    heard = [notes.midi[first == n] for n in range(len(players))]
    medians = [np.median(own) if len(own) else at for own, at in zip(heard, usual, strict=True)]
    ranks = np.argsort(np.argsort(usual))
    return _search(notes, players, np.sort(medians)[ranks] + 0.01 * ranks, spare)


def _usual_pitch(player: Instrument) -> float:
    return player.lowest + min(0.4 * (player.highest - player.lowest), 16)


def _left_out(notes: Notes) -> np.ndarray:
    """Short and faint notes are the likeliest to be a transcriber's errors."""
    length = notes.offset - notes.onset
    long = (length / (np.median(length) + 1e-3)).clip(0.1, 1.5)
    loud = (notes.velocity / (np.median(notes.velocity) + 1e-3)).clip(0.3, 1.2)
    return np.asarray(_DROP * long * loud**2)


def _left_to_the_chords(notes: Notes, players: Sequence[Instrument]) -> np.ndarray:
    """Single lines take the top of the music, or its bottom if they are bass instruments."""
    is_bass = [_usual_pitch(player) < 50 for player in players]
    is_outer = np.zeros(len(notes), bool)
    starts = np.searchsorted(notes.onset, notes.onset + _TOGETHER)
    for note, stop in enumerate(starts.tolist()):
        near = slice(max(0, note - 32), stop)
        sounding = notes.midi[near][notes.offset[near] > notes.onset[note] + _LEGATO]
        pitch = notes.midi[note]
        is_top, is_bottom = (sounding <= pitch).all(), (sounding >= pitch).all()
        is_outer[note] = (is_top and not all(is_bass)) or (is_bottom and any(is_bass))
    return np.where(is_outer, _TUNE, _INNER * len(players) ** 2)


def _search(
    notes: Notes, players: Sequence[Instrument], usual: np.ndarray, spare: np.ndarray
) -> np.ndarray:
    onset, offset, midi = notes.onset.tolist(), notes.offset.tolist(), notes.midi.tolist()
    centres = usual.tolist()

    def price(note: int, player: int, lasts: tuple[int, ...]) -> float:
        pitch, now, last = midi[note], onset[note], lasts[player]
        total = _REGISTER * min(((pitch - centres[player]) / 7) ** 2, 6)
        if last != NOBODY:
            overlap = offset[last] - now
            if overlap > 0 and now - onset[last] < _TOGETHER and overlap > _TOGETHER:
                return np.inf
            total += _CUT * max(0, overlap - _LEGATO) / (offset[last] - onset[last] + 1e-3)
            total += _LEAP * min(abs(pitch - midi[last]), 18) * (1 if overlap > -1 else 0.5)
        if last == NOBODY or now - offset[last] > 2 * _LEGATO:
            total += _REST
        for other, held in enumerate(lasts):
            if other != player and held != NOBODY and offset[held] > now + _LEGATO:
                total += _CROSSING * ((pitch - midi[held]) * (centres[player] - centres[other]) < 0)
        return float(total)

    # For each player's last note: the least price so far, and the way there.
    paths: dict[tuple[int, ...], tuple[float, _Trail]] = {(NOBODY,) * len(players): (0.0, None)}
    for note, left_out in enumerate(spare.tolist()):
        able = [n for n, one in enumerate(players) if one.lowest <= midi[note] <= one.highest]
        following = {at: (cost + left_out, (NOBODY, way)) for at, (cost, way) in paths.items()}
        for lasts, (cost, trail) in paths.items():
            for player in able:
                total = cost + price(note, player, lasts)
                state = (*lasts[:player], note, *lasts[player + 1 :])
                if total < following.get(state, (np.inf,))[0]:
                    following[state] = total, (player, trail)
        paths = dict(heapq.nsmallest(_BEAM, following.items(), key=lambda path: path[1][0]))
    trail, found = next(iter(paths.values()))[1], []
    while trail:
        player, trail = trail
        found.append(player)
    return np.array(found[::-1], int)
