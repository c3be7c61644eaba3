"""Standard MIDI files.

Parsed here because mido and symusic each refuse or silently misread files that sequencers write:
RMID, SMPTE time, unknown chunks, and running status across system messages.
"""

from __future__ import annotations

import struct
import warnings
from collections import defaultdict
from pathlib import Path

import numpy as np

from mirost.errors import MirostError, MirostWarning
from mirost.files.text import read_bytes
from mirost.loaders.midi.events import DRUM_CHANNEL, TRACK_NAME, Song
from mirost.loaders.midi.grid import read_beats, read_key
from mirost.loaders.midi.playing import Channel, Performance, Source
from mirost.notes import Note, Notes
from mirost.notes.parts import DRUMS, fitting_program

MAX_BYTES = 32 << 20

_GLIDE = 0.012  # seconds; steps of the wheel that follow within twice this are one movement


def read_midi(path: Path, *, pedal: bool = False, drums: bool = False) -> Notes:
    """The notes with their parts and bends, and the pedal, beats and key.

    With `pedal`, it lengthens the notes instead. Channel 10 is read with `drums`, or if its track
    is named "drums", as mirost names it.
    """
    song, played = _perform(path, pedal)
    titles = {event.track: _text(event.data) for event in reversed(song.meta(TRACK_NAME))}
    sources = [
        source
        for source in sorted(played.notes)
        if source.channel != DRUM_CHANNEL or drums or titles.get(source.track) == DRUMS
    ]
    _warn(path, played, sources)
    names = _names(sources, titles if song.layout else {})
    unusual = any(one.program != fitting_program(name) for one, name in names.items())
    pieces = []
    for source in sources:
        notes = Notes(played.notes[source])
        bends = (
            _bends(notes, played.channels[source.channel]) if names.get(source) != DRUMS else None
        )
        program = source.program if unusual else None
        pieces.append(notes.replace(part=names.get(source), program=program, bend=bends))
    spans = None if pedal else _pedal(played, sources)
    return Notes.join(pieces).replace(pedal=spans, beats=read_beats(song), key=read_key(song))


def read_midi_parts(path: Path, *, pedal: bool = False) -> list[Notes]:
    """The notes of each track and channel, without drums. With `pedal`, it holds them."""
    played = _perform(path, pedal)[1]
    sources = [source for source in sorted(played.notes) if source.channel != DRUM_CHANNEL]
    _warn(path, played, sources)
    parts: dict[tuple[int, int], list[Note]] = defaultdict(list)
    for source in sources:
        parts[source[:2]] += played.notes[source]
    return list(map(Notes, parts.values()))


def _perform(path: Path, pedal: bool) -> tuple[Song, Performance]:
    data = read_bytes(path, MAX_BYTES)
    start = data.find(b"MThd", 0, 4096)
    if start < 0:
        raise MirostError(f"{path} is not a MIDI file.")
    try:
        song = Song(data, start)
        return song, Performance(song, pedal=pedal)
    except (IndexError, ValueError, ZeroDivisionError, struct.error):
        raise MirostError(
            f"The MIDI file {path} is cut short or damaged; export it again."
        ) from None


def _warn(path: Path, played: Performance, kept: list[Source]) -> None:
    only_drums = "has only drums, which are left out" if played.notes and not kept else None
    if caveat := played.caveat or only_drums:
        warnings.warn(f"The MIDI file {path} {caveat}.", MirostWarning, stacklevel=3)


def _text(data: bytes) -> str:
    try:
        return data.decode("utf-8").strip("\0 ")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace").strip("\0 ")


def _names(sources: list[Source], titles: dict[int, str]) -> dict[Source, str]:
    """Each source's part, or none where one nameless instrument plays everything."""
    pitched = [source for source in sources if source.channel != DRUM_CHANNEL]
    several = len({source.program for source in pitched}) > 1
    if pitched == sources and not several and not any(titles.get(one.track) for one in sources):
        return {}
    names = dict.fromkeys(sources, DRUMS)
    for source in pitched:
        title = titles.get(source.track, "")
        # Channels of one track are one part if they differ only to bend apart.
        mixed = len({one.program for one in pitched if one.track == source.track}) > 1
        if not title or title == DRUMS or (mixed and source.track == 0):
            title = f"channel {source.channel + 1}" if several else "other"
        names[source] = title
    return names


def _bends(notes: Notes, channel: Channel) -> list[np.ndarray] | None:
    """Each note's curve, with a point in the middle of each short step of the wheel."""
    times, bends = np.array(list(channel.bends.items())).T
    if not bends.any():
        return None
    firsts = np.searchsorted(times, notes.onset, side="right") - 1
    curves = []
    for note, first, last in zip(notes, firsts, np.searchsorted(times, notes.offset), strict=True):
        edges = np.r_[note.onset, times[first + 1 : last], note.offset] - note.onset
        inset = np.minimum(np.diff(edges) / 2, _GLIDE)
        ages = np.column_stack([edges[:-1] + inset, edges[1:] - inset]).ravel().round(4)
        points = np.column_stack([ages, bends[first:last].repeat(2).round(4)])
        steady = np.array([[0, points[0, 1]]])
        curves.append(points[np.diff(ages, prepend=-1) > 0] if last > first + 1 else steady)
    return curves


def _pedal(played: Performance, sources: list[Source]) -> np.ndarray | None:
    """That of the pedalled channel with the most notes, since notes have only one."""
    pedalled = [source for source in sources if played.channels[source.channel].pedal]
    if not pedalled:
        return None
    edges = played.channels[max(pedalled, key=lambda one: len(played.notes[one])).channel].pedal
    spans = np.reshape(edges + [played.now] * (len(edges) % 2), (-1, 2))
    spans = spans[spans[:, 1] > spans[:, 0]]
    return spans if len(spans) else None
