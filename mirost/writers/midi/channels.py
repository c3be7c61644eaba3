"""Giving notes their channels. A bend moves a whole channel, so each bent note wants its own."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Sequence

import numpy as np

from mirost.errors import MirostWarning
from mirost.notes import Notes
from mirost.notes.parts import programs

DRUM_CHANNEL = 9

_PORTS = 128
_PITCHED = [channel for channel in range(16) if channel != DRUM_CHANNEL]


def is_bent(notes: Notes) -> bool:
    """Whether any note leaves its semitone."""
    return notes.bend is not None and any(curve[:, 1].any() for curve in notes.bend)


def share_out(parts: Sequence[Notes]) -> list[list[int]]:
    """Each part's channels: one, and more in turn while its bent notes overlap and any are left.

    Those from 16 on are on further ports.
    """
    if len(parts) > len(_PITCHED):
        return [[channel] for channel in _over_ports(parts)]
    turns = sorted((turn, n) for n, part in enumerate(parts) for turn in range(_wanted(part)))
    owners = sorted(n for _, n in turns[: len(_PITCHED)])
    return [[_PITCHED[k] for k, one in enumerate(owners) if one == n] for n in range(len(parts))]


def _over_ports(parts: Sequence[Notes]) -> list[int]:
    """Some players ignore ports, so where they can, parts that share a number share a sound."""
    message = (
        f"MIDI has {len(_PITCHED)} channels for {len(parts)} parts, so some are on further ports; "
        "a player that ignores ports may give them another's sound."
    )
    warnings.warn(message, MirostWarning, stacklevel=2)
    sounds = [frozenset(programs(part).tolist()) for part in parts]
    usual = {sound: _PITCHED[n % len(_PITCHED)] for n, sound in enumerate(dict.fromkeys(sounds))}
    spare, users, channels = _PITCHED[len(usual) :], Counter[int](), []
    for sound in sounds:
        number = spare.pop(0) if users[usual[sound]] and spare else usual[sound]
        channels.append(16 * (users[number] % _PORTS) + number)
        users[number] += 1
    return channels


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
