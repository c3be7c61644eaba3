"""The bytes of a MIDI file as events in time."""

from __future__ import annotations

import struct
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

NOTE_OFF, NOTE_ON, CONTROL, PROGRAM, BEND, SYSTEM, META = 0x80, 0x90, 0xB0, 0xC0, 0xE0, 0xF0, 0xFF
TEXT, TRACK_NAME, TEMPO, METRE, KEY, _END_OF_TRACK = 0x01, 0x03, 0x51, 0x58, 0x59, 0x2F
INSTRUMENT_NAME, LYRIC, MARKER, _DEVICE, _PORT = 0x04, 0x05, 0x06, 0x09, 0x21


class Event(NamedTuple):
    tick: int
    track: int
    status: int
    data: bytes  # a meta event's starts with its type
    channel: int  # 0 to 15 on the first port, 16 to 31 on the second, and so on


class Song:
    """The `events` of all tracks in order. `start` is where the header lies in `data`."""

    def __init__(self, data: bytes, start: int) -> None:
        self.layout, self.division = struct.unpack_from(">H2xh", data, start + 8)
        self.has_running_status = False
        self._ports: dict[bytes, int] = {}
        chunks = enumerate(_track_chunks(data, start))
        tracks = [list(self._read_track(chunk, n)) for n, chunk in chunks]
        self.events = _merge(tracks, in_turn=self.layout == 2)
        self._metas = defaultdict(list)
        for event in (one for one in self.events if one.status == META):
            self._metas[event.data[0]].append(event._replace(data=event.data[1:]))
        if self.division < 0:  # SMPTE: frames a second and ticks a frame; tempo does not count
            frames = -(self.division >> 8)
            paces = {0: 1 / ((30 / 1.001 if frames == 29 else frames) * (self.division & 0xFF))}
        else:
            tempi = {one.tick: int.from_bytes(one.data[:3]) for one in self.meta(TEMPO)}
            paces = {at: one / 1e6 / self.division for at, one in ({0: 500_000} | tempi).items()}
        self._ticks, self.paces = np.array(list(paces)), np.array(list(paces.values()))
        self._seconds = np.r_[0, np.cumsum(np.diff(self._ticks) * self.paces[:-1])]

    def meta(self, kind: int) -> list[Event]:
        """The meta events of one type, without the byte that says so."""
        return self._metas[kind]

    def tempos(self) -> np.ndarray:
        """Rows of the time of each new tempo, and its quarter notes a minute."""
        rows = np.column_stack([self._seconds, 60 / (self.paces * self.division).clip(1e-9)])
        return rows[np.diff(self.paces, prepend=-1) != 0]

    @property
    def end(self) -> int:
        """The last tick at which a note or a pedal moves."""
        played = (one for one in reversed(self.events) if one.status < PROGRAM)
        return next((event.tick for event in played), 0)

    def seconds(self, ticks: np.ndarray) -> np.ndarray:
        """The times of ticks."""
        at = np.searchsorted(self._ticks, ticks, side="right") - 1
        return self._seconds[at] + (ticks - self._ticks[at]) * self.paces[at]

    def _read_track(self, chunk: bytes, track: int) -> Iterator[Event]:
        position = tick = running = port = 0

        def number() -> int:
            nonlocal position
            value = 0
            for byte in chunk[position : position + 4]:
                position += 1
                value = value << 7 | byte & 0x7F
                if byte < 0x80:
                    return value
            raise ValueError

        while position < len(chunk):
            tick += number()
            status = chunk[position] if chunk[position] >= 0x80 else running
            self.has_running_status |= chunk[position] < 0x80
            position += chunk[position] >= 0x80
            kind = b""
            if status == META:
                kind, position = chunk[position : position + 1], position + 1
            if status in (META, 0xF0, 0xF7):
                size = number()
            elif 0x80 <= status < 0xF0:
                running, size = status, 1 if 0xC0 <= status < 0xE0 else 2
            else:
                raise ValueError
            position += size
            data = kind + chunk[position - size : position]
            if kind and data[0] in (_PORT, _DEVICE) and size:
                port = (
                    data[1] if data[0] == _PORT else self._ports.setdefault(data, len(self._ports))
                )
            yield Event(tick, track, status, data, 16 * port + (status & 0x0F))
            if kind == bytes([_END_OF_TRACK]):
                return


def _track_chunks(data: bytes, position: int) -> Iterator[bytes]:
    (expected,) = struct.unpack_from(">H", data, position + 10)
    while expected:
        name, size = struct.unpack_from(">4sI", data, position)
        position += 8 + size
        if name == b"MTrk":
            expected -= 1
            if position > len(data):
                raise ValueError
            yield data[position - size : position]


def _merge(tracks: list[list[Event]], *, in_turn: bool) -> list[Event]:
    events: list[Event] = []
    for track in tracks:
        start = events[-1].tick if in_turn and events else 0
        events += (event._replace(tick=event.tick + start) for event in track) if start else track
    return sorted(events, key=lambda event: event.tick)
