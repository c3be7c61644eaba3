"""Notes as a standard MIDI file."""

from __future__ import annotations

import math
import struct
from pathlib import Path
from typing import Annotated

import numpy as np
from annotated_types import Ge, Le

from mirost import notes as music
from mirost.core.options import checked_options
from mirost.errors import MirostError
from mirost.notes import Notes
from mirost.notes.bends import bend_at
from mirost.notes.parts import DRUMS, by_part, programs
from mirost.notes.pedal import has_pedal, sustained
from mirost.writers.midi import events as midi
from mirost.writers.midi.channels import DRUM_CHANNEL, is_bent, seat, share_out
from mirost.writers.midi.clock import Clock
from mirost.writers.midi.events import Events, events

MAX_SECONDS = 100_000_000

_MARK = "Bar lines follow the music"  # or a reader could not tell them from a sequencer's defaults
_SUSTAIN = 64
_BEND_STEP = 0.008  # seconds between two positions of the wheel
_MOST_STEPS = 100_000  # in one note


@checked_options
class Midi:
    """A named track for each part, drums on channel 10, with any bends, pedal, beats and key.

    Options:
        tempo: In beats a minute, for notes that have no beats. It sets the grid that an editor
            shows, and moves no note.
        program: The General MIDI instrument, counted from 0: 0 is a piano, 24 a guitar. By
            default each part gets one that fits its name, and other notes the piano.
    """

    takes = Notes
    extensions = (".mid", ".midi")

    def __init__(
        self,
        *,
        tempo: Annotated[float, Ge(4), Le(1000)] = 120.0,
        program: music.Midi | None = None,
    ) -> None:
        self.tempo, self.program = tempo, program

    def __call__(self, notes: Notes, path: Path) -> None:
        if (notes.onset < 0).any() or (notes.offset > MAX_SECONDS).any():
            raise MirostError(f"MIDI holds only times from 0 on, up to {MAX_SECONDS:,} s.")
        clock = Clock.steady(self.tempo) if notes.beats is None else Clock.following(notes.beats)
        conductor = clock.events()
        if notes.key is not None:
            conductor.append(events(0, midi.META, midi.KEY, 2, notes.key[0] % 256, notes.key[1]))
        mark = b"" if notes.beats is None else midi.text(midi.TEXT, _MARK)
        played = self._parts(notes, clock)
        if list(played) == [""]:
            tracks = [midi.track(conductor + played[""], mark)]
        else:
            named = (midi.track(part, midi.text(midi.TRACK_NAME, n)) for n, part in played.items())
            tracks = [midi.track(conductor, mark), *named]
        header = struct.pack(">4sI3H", b"MThd", 6, len(tracks) > 1, len(tracks), clock.division)
        path.write_bytes(header + b"".join(tracks))

    def _parts(self, notes: Notes, clock: Clock) -> dict[str, list[Events]]:
        rows, sounding = by_part(notes), sustained(notes)
        pitched = [name for name in rows if name != DRUMS]
        shares = dict(zip(pitched, share_out([sounding[rows[n]] for n in pitched]), strict=True))
        instruments, pedalled = programs(notes), has_pedal(notes)
        played = {}
        for name, own in rows.items():
            part, channels = notes[own], np.array(shares.get(name, [DRUM_CHANNEL]))
            program = np.bincount(instruments[own], minlength=1).argmax()
            if self.program is not None and name != DRUMS:
                program = np.intp(self.program)
            seats, expression = np.full(len(part), channels[0]), []
            if notes.pedal is not None and pedalled[own].any():
                expression += _pedal(notes.pedal, channels, clock)
            if name != DRUMS and is_bent(part):
                seats, steers = seat(sounding[own], channels.tolist())
                expression += _bends(part[steers], seats[steers], clock)
            starts = clock.ticks(part.onset)
            ends = np.maximum(starts + 1, clock.ticks(part.offset))
            # At one tick, notes end, then the pedal and the wheel move, and then notes start.
            played[name] = [
                events(0 * channels, midi.PROGRAM | channels, program),
                events(ends, midi.NOTE_OFF | seats, part.midi, 0),
                *expression,
                events(starts, midi.NOTE_ON | seats, part.midi, part.velocity.clip(1, 127)),
            ]
        return played


def _pedal(pedal: np.ndarray, channels: np.ndarray, clock: Clock) -> list[Events]:
    ticks, depths = clock.ticks(pedal.ravel().clip(0, MAX_SECONDS)), np.tile([127, 0], len(pedal))
    return [events(ticks, midi.CONTROL | channel, _SUSTAIN, depths) for channel in channels]


def _bends(notes: Notes, seats: np.ndarray, clock: Clock) -> list[Events]:
    """The range of the wheel, and its steps, each of which has the bend of its own middle."""
    assert notes.bend is not None
    ages, bends, start = [], [], np.zeros(1)
    lengths = notes.offset - notes.onset - _BEND_STEP / 4  # no step on the next note's tick
    for row, curve in enumerate(notes.bend):
        if len(curve) == 1:  # as most are
            ages.append(start)
            bends.append(curve[:, 1])
            continue
        moving = min(curve[-1, 0] + _BEND_STEP, lengths[row]) if len(curve) else 0
        step = max(_BEND_STEP, moving / _MOST_STEPS)
        ages.append(np.arange(0, max(moving, step / 2), step))
        bends.append(bend_at(notes, row, ages[-1] + step / 2))
    rows = np.repeat(np.arange(len(notes)), list(map(len, ages)))
    age, bend = np.concatenate(ages), np.concatenate(bends)
    reach = min(max(2, math.ceil(np.abs(bend).max())), 127)
    wheel = np.rint(8192 * (1 + bend / reach)).clip(0, 16383).astype(int)
    new = (age == 0) | (np.diff(wheel, prepend=0) != 0)
    rows, wheel, channels = rows[new], wheel[new], np.unique(seats)
    declaration = ((101, 0), (100, 0), (6, reach), (38, 0), (101, 127), (100, 127))  # RPN 0
    ticks = clock.ticks(notes.onset[rows] + age[new])
    return [
        *(events(0 * channels, midi.CONTROL | channels, *pair) for pair in declaration),
        events(ticks, midi.BEND | seats[rows], wheel & 0x7F, wheel >> 7),
    ]
