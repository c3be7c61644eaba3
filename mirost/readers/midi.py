"""Standard MIDI files.

Parsed here because mido and symusic each refuse or silently misread files that sequencers write:
RMID, SMPTE time, unknown chunks, and running status across system messages.
"""

from __future__ import annotations

import re
import struct
import warnings
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from mirost.core.errors import MirostError, MirostWarning
from mirost.core.text import read_bytes
from mirost.notes import Note, Notes

MAX_BYTES = 32 << 20

_NOTE_OFF, _NOTE_ON, _CONTROL, _META = 0x80, 0x90, 0xB0, 0xFF
_TEMPO, _END_OF_TRACK = 0x51, 0x2F
_SUSTAIN, _ALL_SOUND_OFF, _ALL_NOTES_OFF = 64, 120, 123
_DRUMS = 9
_SYSTEM, _DATA_ENTRY, _PARAMETERS = 0xF0, 6, (98, 99, 100, 101)
_COARSE_TUNING = {101: 0, 100: 2}
_GS_DRUMS = re.compile(rb"\x41.\x42\x12\x40(\x10\x15\0|[\x11-\x1f]\x15[\1\2])", re.DOTALL)


class _Event(NamedTuple):
    tick: int
    track: int
    status: int
    data: bytes  # a meta event's starts with its type


def read_midi_parts(path: Path, *, pedal: bool = False) -> list[Notes]:
    """The notes of each track and channel, without drums. With `pedal`, it holds them."""
    data = read_bytes(path, MAX_BYTES)
    start = data.find(b"MThd", 0, 4096)
    if start < 0:
        raise MirostError(f"{path} is not a MIDI file.")
    try:
        layout, division = struct.unpack_from(">H2xh", data, start + 8)
        tracks = [list(_events(chunk, n)) for n, chunk in enumerate(_track_chunks(data, start))]
        events = _merge(tracks, in_turn=layout == 2)
        parts, caveat = _play(_in_seconds(events, division), pedal), _caveat(events)
    except (IndexError, ValueError, ZeroDivisionError, struct.error):
        raise MirostError(
            f"The MIDI file {path} is cut short or damaged; export it again."
        ) from None
    if caveat:
        warnings.warn(f"The MIDI file {path} {caveat}.", MirostWarning, stacklevel=2)
    return [Notes(notes) for _, notes in sorted(parts.items())]


def _caveat(events: list[_Event]) -> str | None:
    """Why a synthesiser would play other notes than the keys that are read, if it would."""
    chosen: dict[int, dict[int, int]] = defaultdict(dict)  # each channel's current parameter
    struck = set()
    for _, _, status, data in events:
        kind, channel = status & 0xF0, status & 0x0F
        if status == _SYSTEM and _GS_DRUMS.match(data):
            return "moves its drums to another channel; only channel 10 is left out as drums"
        if kind == _NOTE_ON:
            struck.add(channel)
        elif kind == _CONTROL and data[0] in _PARAMETERS:
            same_pair = {n: v for n, v in chosen[channel].items() if n // 2 == data[0] // 2}
            chosen[channel] = same_pair | {data[0]: data[-1]}
        elif kind == _CONTROL and chosen[channel] == _COARSE_TUNING:
            transposed = data[0] == _DATA_ENTRY and data[-1] != 64
            if transposed:
                return "transposes a channel by coarse tuning; its notes are read as written"
    return "has only drums, which are left out" if struck == {_DRUMS} else None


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


def _events(chunk: bytes, track: int) -> Iterator[_Event]:
    position = tick = running = 0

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
        position += chunk[position] >= 0x80
        kind = b""
        if status == _META:
            kind, position = chunk[position : position + 1], position + 1
        if status in (_META, 0xF0, 0xF7):
            size = number()
        elif 0x80 <= status < 0xF0:
            running, size = status, 1 if 0xC0 <= status < 0xE0 else 2
        else:
            raise ValueError
        position += size
        yield _Event(tick, track, status, kind + chunk[position - size : position])
        if kind == bytes([_END_OF_TRACK]):
            return


def _merge(tracks: list[list[_Event]], *, in_turn: bool) -> list[_Event]:
    events: list[_Event] = []
    for track in tracks:
        start = events[-1].tick if in_turn and events else 0
        events += (event._replace(tick=event.tick + start) for event in track) if start else track
    return sorted(events, key=lambda event: event.tick)


def _in_seconds(events: list[_Event], division: int) -> Iterator[tuple[float, _Event]]:
    if division < 0:  # SMPTE: frames a second and ticks a frame; tempo does not count
        frames = -(division >> 8)
        per_tick = 1 / ((30 / 1.001 if frames == 29 else frames) * (division & 0xFF))
    else:
        per_tick = 0.5 / division
    anchor_tick, anchor = 0, 0.0
    for event in events:
        seconds = anchor + (event.tick - anchor_tick) * per_tick
        if division > 0 and event.status == _META and event.data[0] == _TEMPO:
            anchor_tick, anchor = event.tick, seconds
            per_tick = int.from_bytes(event.data[1:4]) / 1e6 / division
        yield seconds, event


def _play(events: Iterator[tuple[float, _Event]], pedal: bool) -> dict[tuple[int, int], list[Note]]:
    parts: dict[tuple[int, int], list[Note]] = defaultdict(list)
    # Started notes, by (track, channel, key): those whose key is down, and those the pedal holds.
    down: dict[tuple[int, int, int], list[Note]] = defaultdict(list)
    held: dict[tuple[int, int, int], list[Note]] = defaultdict(list)
    pedalled: set[int] = set()
    now = 0.0

    def end(key: tuple[int, int, int], notes: list[Note]) -> None:
        if sounded := [note._replace(offset=now) for note in notes if now > note.onset]:
            parts[key[:2]] += sounded

    def end_channel(notes: dict[tuple[int, int, int], list[Note]], channel: int) -> None:
        for key in [key for key in notes if key[1] == channel]:
            end(key, notes.pop(key))

    for now, (_, track, status, data) in events:
        kind, channel = status & 0xF0, status & 0x0F
        if kind not in (_NOTE_OFF, _NOTE_ON, _CONTROL) or channel == _DRUMS:
            continue
        key = (track, channel, data[0])
        if max(data) > 127:
            raise ValueError
        if kind == _NOTE_ON and data[1]:
            end(key, held.pop(key, []))
            down[key].append(Note(now, now, data[0], data[1]))
        elif kind != _CONTROL and down[key]:
            released = [down[key].pop(0)]
            if channel in pedalled and not down[key]:
                held[key] += released
            else:
                end(key, released)
        elif kind == _CONTROL and data[0] == _SUSTAIN and pedal:
            if data[1] >= 64:
                pedalled.add(channel)
            else:
                pedalled.discard(channel)
                end_channel(held, channel)
        elif kind == _CONTROL and data[0] in (_ALL_SOUND_OFF, _ALL_NOTES_OFF):
            end_channel(down, channel)
    for key, notes in (*down.items(), *held.items()):
        end(key, notes)
    return parts
