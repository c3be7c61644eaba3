"""Giving notes their channels. A bend moves a whole channel, so each bent note wants its own."""

from __future__ import annotations

import itertools
import warnings
from collections.abc import Sequence

import numpy as np

from mirost.errors import MirostWarning
from mirost.notes import Notes

DRUM_CHANNEL = 9

_PITCHED = [channel for channel in range(16) if channel != DRUM_CHANNEL]


def is_bent(notes: Notes) -> bool:
    """Whether any note leaves its semitone."""
    return notes.bend is not None and any(curve[:, 1].any() for curve in notes.bend)


def share_out(parts: Sequence[Notes]) -> list[list[int]]:
    """Each part's channels: one, and more in turn while its bent notes overlap and any are left."""
    if len(parts) > len(_PITCHED):
        message = (
            f"MIDI has {len(_PITCHED)} channels for {len(parts)} parts, so some share a sound."
        )
        warnings.warn(message, MirostWarning, stacklevel=2)
        return [[channel] for channel, _ in zip(itertools.cycle(_PITCHED), parts)]
    turns = sorted((turn, n) for n, part in enumerate(parts) for turn in range(_wanted(part)))
    owners = sorted(n for _, n in turns[: len(_PITCHED)])
    return [[_PITCHED[k] for k, one in enumerate(owners) if one == n] for n in range(len(parts))]


def seat(notes: Notes, channels: list[int]) -> tuple[np.ndarray, np.ndarray]:
    """Each note's channel, and whether it steers that channel's bend.

    When all are taken, a note joins the one whose bend is nearest to its own.
    """
    seats, steers = np.zeros(len(notes), int), np.ones(len(notes), bool)
    free, keys, bends = [0.0] * len(channels), [-1] * len(channels), [0.0] * len(channels)
    assert notes.bend is not None
    for row, ((onset, offset, midi, _), curve) in enumerate(zip(notes, notes.bend, strict=True)):
        bend = float(curve[len(curve) // 2, 1]) if len(curve) else 0.0
        if idle := [n for n, time in enumerate(free) if time <= onset]:
            # A key struck again must end its last note. Other notes' tails get time to fade.
            n = min(idle, key=lambda n: (keys[n] != midi, free[n]))
            keys[n], bends[n] = midi, bend
        else:
            n = min(range(len(channels)), key=lambda n: (keys[n] == midi, abs(bends[n] - bend)))
            steers[row] = False
        seats[row], free[n] = n, max(free[n], offset)
    return np.array(channels)[seats], steers


def _wanted(notes: Notes) -> int:
    if not is_bent(notes):
        return 1
    ended = np.searchsorted(np.sort(notes.offset), notes.onset, side="right")
    return int((np.arange(1, len(notes) + 1) - ended).max(initial=1))
