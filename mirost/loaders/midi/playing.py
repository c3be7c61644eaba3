"""Following a MIDI file's events as a synthesiser does."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from mirost.loaders.midi.events import (
    BEND,
    CONTROL,
    NOTE_OFF,
    NOTE_ON,
    PROGRAM,
    SYSTEM,
    Song,
)

_DRUM_CHANNEL = 9
_SUSTAIN, _ALL_SOUND_OFF, _RESET, _ALL_NOTES_OFF = 64, 120, 121, 123
_DATA_ENTRY, _FINE_ENTRY, _PARAMETERS = 6, 38, (98, 99, 100, 101)
_BEND_RANGE, _COARSE_TUNING = {101: 0, 100: 0}, {101: 0, 100: 2}
_GS_DRUMS = re.compile(rb"\x41.\x42\x12\x40(\x10\x15\0|[\x11-\x1f]\x15[\1\2])", re.DOTALL)
_SHORTEST = 0.01  # seconds; a note sounds even if its key is released at once


class Source(NamedTuple):
    """Where a note was played."""

    track: int
    channel: int

    @property
    def is_drum(self) -> bool:
        return self.channel % 16 == _DRUM_CHANNEL


class Played(NamedTuple):
    """A note, and its instrument."""

    onset: float
    offset: float
    midi: int
    velocity: int
    program: int


@dataclass
class Channel:
    """A channel's settings, the times when its `pedal` moved, and its `bends` from each time on."""

    programs: dict[int | None, int] = field(default_factory=dict)  # by track; None for any other
    program_tick: int = 0
    bend_range: float = 2.0
    parameter: dict[int, int] = field(default_factory=dict)
    pedal: list[float] = field(default_factory=list)
    bends: dict[float, float] = field(default_factory=lambda: {0.0: 0.0})

    def change_program(self, tick: int, track: int, program: int) -> None:
        """Tracks that share a channel and choose at the same moment each keep their choice."""
        if tick > self.program_tick:
            self.programs.clear()
        self.programs |= {track: program, None: program}
        self.program_tick = tick

    def program(self, track: int) -> int:
        return self.programs.get(track, self.programs.get(None, 0))


_Keys = dict[tuple[int, int, int], list[tuple[Source, Played]]]  # by track, channel and key


class Performance:
    """The `notes` of each source, and the `channels`. With `pedal`, it holds the notes.

    `caveat` says why a synthesiser would play other notes than these, if it would.
    """

    def __init__(self, song: Song, *, pedal: bool) -> None:
        self.notes: dict[Source, list[Played]] = defaultdict(list)
        self.channels: dict[int, Channel] = defaultdict(Channel)
        self.caveat: str | None = None
        self.now, self._holds = 0.0, pedal
        self._down: _Keys = defaultdict(list)
        self._held: _Keys = defaultdict(list)
        times = song.seconds(np.array([event.tick for event in song.events], int)).tolist()
        # An opening program counts for the first notes even if it stands after them.
        for tick, track, status, data, channel in takewhile(lambda one: not one.tick, song.events):
            if status & 0xF0 == PROGRAM and track not in self.channels[channel].programs:
                self.channels[channel].change_program(tick, track, data[0] & 0x7F)
        for self.now, (tick, track, status, data, channel) in zip(times, song.events, strict=True):
            kind = status & 0xF0
            if kind in (NOTE_OFF, NOTE_ON, CONTROL) and max(data) > 127:
                if not Source(track, channel).is_drum:
                    raise ValueError
            elif kind in (NOTE_OFF, NOTE_ON):
                self._key(track, channel, data[0], data[1] if kind == NOTE_ON else 0)
            elif kind == CONTROL:
                self._control(channel, data[0], data[1])
            elif kind == PROGRAM:
                self.channels[channel].change_program(tick, track, data[0] & 0x7F)
            elif kind == BEND:
                wheel = ((data[1] & 0x7F) << 7 | data[0] & 0x7F) / 8192 - 1
                self.channels[channel].bends[self.now] = wheel * self.channels[channel].bend_range
            elif status == SYSTEM and _GS_DRUMS.match(data):
                self.caveat = "moves its drums to another channel; only channel 10 is read as drums"
        for notes in (*self._down.values(), *self._held.values()):
            self._end(notes)

    def _key(self, track: int, number: int, midi: int, velocity: int) -> None:
        key, channel = (track, number, midi), self.channels[number]
        if velocity:
            self._end(self._held.pop(key, []))
            note = Played(self.now, self.now, midi, velocity, channel.program(track))
            self._down[key].append((Source(track, number), note))
        elif self._down[key]:
            released = [self._down[key].pop(0)]
            if self._holds and len(channel.pedal) % 2 and not self._down[key]:
                self._held[key] += released
            else:
                self._end(released)

    def _control(self, number: int, control: int, value: int) -> None:
        channel = self.channels[number]
        if control in (_SUSTAIN, _RESET):
            if (down := control == _SUSTAIN and value >= 64) != len(channel.pedal) % 2:
                channel.pedal.append(self.now)
            if not down:
                self._end_channel(self._held, number)
            if control == _RESET:
                channel.bends[self.now] = 0.0
        elif control in (_ALL_SOUND_OFF, _ALL_NOTES_OFF):
            self._end_channel(self._down, number)
        elif control in _PARAMETERS:
            same_pair = {n: v for n, v in channel.parameter.items() if n // 2 == control // 2}
            channel.parameter = same_pair | {control: value}
        elif channel.parameter == _BEND_RANGE and control in (_DATA_ENTRY, _FINE_ENTRY):
            cents = control == _FINE_ENTRY
            channel.bend_range = int(channel.bend_range) + value / 100 if cents else value
        elif channel.parameter == _COARSE_TUNING and control == _DATA_ENTRY and value != 64:
            self.caveat = "transposes a channel by coarse tuning; its notes are read as written"

    def _end(self, notes: list[tuple[Source, Played]]) -> None:
        for source, note in notes:
            offset = self.now if self.now > note.onset else self.now + _SHORTEST
            self.notes[source].append(note._replace(offset=offset))

    def _end_channel(self, keys: _Keys, number: int) -> None:
        for key in [key for key in keys if key[1] == number]:
            self._end(keys.pop(key))
