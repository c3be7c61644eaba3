"""Notes as a standard MIDI file.

Encoded here because mido takes longer over ten minutes of notes than the unmixer does.
"""

from __future__ import annotations

import struct
from pathlib import Path
from typing import Annotated

import numpy as np
from annotated_types import Ge, Le

from mirost import notes as music
from mirost.core.errors import MirostError
from mirost.notes import Notes

_TICKS_PER_BEAT = 960


class Midi:
    """One track on channel 1.

    Options:
        tempo: In beats a minute. It sets the grid that an editor shows, and moves no note.
        program: The General MIDI instrument, counted from 0: 0 is a piano, 24 a guitar.
    """

    takes = Notes
    extensions = (".mid", ".midi")

    def __init__(
        self, *, tempo: Annotated[float, Ge(4), Le(1000)] = 120.0, program: music.Midi = 0
    ) -> None:
        self.microseconds, self.program = round(60e6 / tempo), program
        # Slow tempos get more ticks to the beat, so that a tick stays near half a millisecond.
        self.division = _TICKS_PER_BEAT * max(1, round(120 / tempo))

    def __call__(self, notes: Notes, path: Path) -> None:
        if (notes.onset < 0).any() or ((notes.midi < 0) | (notes.midi > 127)).any():
            raise MirostError("MIDI holds only times from 0 on, and pitches from 0 to 127.")
        ticks = self.division * 1e6 / self.microseconds
        starts = np.rint(notes.onset * ticks)
        ends = np.maximum(starts + 1, np.rint(notes.offset * ticks))
        times = np.r_[ends, starts].astype(int)  # at one tick, a note ends before the next starts
        messages = np.empty((2, len(notes), 3), np.uint8)
        messages[..., 0], messages[..., 1] = [[0x80], [0x90]], notes.midi
        messages[0, :, 2], messages[1, :, 2] = 0, notes.velocity.clip(1, 127)
        order = np.argsort(times, kind="stable")
        track = b"\0\xff\x51\x03" + self.microseconds.to_bytes(3) + bytes([0, 0xC0, self.program])
        track += _encode(np.diff(times[order], prepend=0), messages.reshape(-1, 3)[order])
        track += b"\0\xff\x2f\0"
        header = struct.pack(">4sI3H4sI", b"MThd", 6, 0, 1, self.division, b"MTrk", len(track))
        path.write_bytes(header + track)


def _encode(waits: np.ndarray, messages: np.ndarray) -> bytes:
    """Each message after its wait, which is written seven bits a byte without leading zeros."""
    shifts = (28, 21, 14, 7)
    leading = [(waits >> shift | 0x80).astype(np.uint8) for shift in shifts]
    rows = np.column_stack([*leading, (waits & 0x7F).astype(np.uint8), messages])
    kept = np.ones(rows.shape, bool)
    kept[:, : len(shifts)] = waits[:, None] >= np.left_shift(1, shifts)
    return rows[kept].tobytes()
