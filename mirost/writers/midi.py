"""Notes as a standard MIDI file.

Encoded here because mido takes longer over ten minutes of notes than the unmixer does.
"""

from __future__ import annotations

import struct
from pathlib import Path
from typing import Annotated

from annotated_types import Ge, Le

from mirost import notes as music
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
        ticks = self.division * 1e6 / self.microseconds
        events = []
        for onset, offset, midi, velocity in notes:
            start = round(onset * ticks)
            events.append((start, 0x90, midi, max(1, velocity)))
            events.append((max(start + 1, round(offset * ticks)), 0x80, midi, 0))
        track = bytearray(b"\0\xff\x51\x03" + self.microseconds.to_bytes(3))
        track += bytes([0, 0xC0, self.program])
        now = 0
        for tick, *message in sorted(events):  # at one tick, a note ends before the next starts
            track += _variable_length(tick - now) + bytes(message)
            now = tick
        track += b"\0\xff\x2f\0"
        header = struct.pack(">4sI3H4sI", b"MThd", 6, 0, 1, self.division, b"MTrk", len(track))
        path.write_bytes(header + track)


def _variable_length(number: int) -> bytes:
    encoded = [number & 0x7F]
    while number := number >> 7:
        encoded.append(number & 0x7F | 0x80)
    return bytes(reversed(encoded))
