"""Standard MIDI files.

Parsed here because mido and symusic each refuse or silently misread files that sequencers write:
RMID, SMPTE time, unknown chunks, and running status across system messages.
"""

from __future__ import annotations

import struct
import warnings
from pathlib import Path

import numpy as np

from mirost.errors import MirostError, MirostWarning
from mirost.files.text import read_bytes
from mirost.loaders.midi.events import INSTRUMENT_NAME, MARKER, TRACK_NAME, Song
from mirost.loaders.midi.expression import with_bends, with_pedals
from mirost.loaders.midi.grid import read_beats, read_key
from mirost.loaders.midi.hands import pair_hands
from mirost.loaders.midi.lyrics import add_lyrics, lyric_events
from mirost.loaders.midi.origin import has_true_bars, is_own_without_beats
from mirost.loaders.midi.parts import Player, find_players, name_parts
from mirost.loaders.midi.playing import Performance, Played, Source
from mirost.loaders.midi.texts import decode, guess_encoding
from mirost.notes import Notes
from mirost.notes.markers import with_markers
from mirost.notes.parts import DRUMS, by_part, programs

MAX_BYTES = 32 << 20


def read_midi(
    path: Path, *, pedal: bool = False, drums: bool = False, grid_matters: bool = False
) -> Notes:
    """The notes with their parts, programs, bends and lyrics, and the pedals, beats and key.

    With `pedal`, it lengthens the notes instead. Channel 10 is read with `drums`, or if its track
    is named "drums", as mirost names it. If the `grid_matters`, setting it aside gives a warning.
    """

    def warn(caveat: str) -> None:
        _warn(path, caveat)

    song, performance = _perform(path, pedal)
    named = [*song.meta(TRACK_NAME), *song.meta(INSTRUMENT_NAME)] if song.layout else []
    encoding = guess_encoding([event.data for event in named + lyric_events(song)], warn)
    texts = [(event.track, decode(event.data, encoding).strip()) for event in reversed(named)]
    titles = {track: text for track, text in texts if text}
    sources = [
        source
        for source in sorted(performance.notes)
        if not source.is_drum or drums or titles.get(source.track) == DRUMS
    ]
    _warn(path, _caveat(performance, sources))
    played = {source: _notes(performance.notes[source]) for source in sources}
    own = has_true_bars(song) or is_own_without_beats(song)
    players = find_players(with_bends(played, performance, warn), titles, own=own)
    name_parts(pair_hands(players, own=own))
    add_lyrics(players, song, encoding)
    notes = _together(players)
    if not pedal:
        notes = with_pedals(notes, players, performance)
    times = song.seconds(np.array([event.tick for event in song.meta(MARKER)], int))
    words = [decode(event.data, encoding) for event in song.meta(MARKER)]
    notes = with_markers(notes, zip(times.tolist(), words, strict=True))
    beats = read_beats(song, warn if grid_matters else lambda _: None)
    return notes.replace(beats=beats, key=read_key(song))


def read_midi_parts(path: Path, *, pedal: bool = False) -> list[Notes]:
    """The notes of each track and channel, without drums. With `pedal`, it holds them."""
    performance = _perform(path, pedal)[1]
    sources = [source for source in sorted(performance.notes) if not source.is_drum]
    _warn(path, _caveat(performance, sources))
    return [_notes(performance.notes[source]).replace(program=None) for source in sources]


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


def _notes(played: list[Played]) -> Notes:
    return Notes.from_columns(dict(zip(Played._fields, zip(*played, strict=True), strict=True)))


def _together(players: list[Player]) -> Notes:
    """All the notes, with programs and an order of parts only where the names do not imply them."""
    names = list(dict.fromkeys(player.name for player in players))
    notes = Notes.join(one.notes.replace(part=one.name if any(names) else None) for one in players)
    if np.array_equal(programs(notes), programs(implied := notes.replace(program=None))):
        notes = implied
    return notes if len(names) < 2 or names == list(by_part(notes)) else notes.replace(parts=names)


def _caveat(performance: Performance, kept: list[Source]) -> str | None:
    only_drums = "has only drums, which are left out" if performance.notes and not kept else None
    return performance.caveat or only_drums


def _warn(path: Path, caveat: str | None) -> None:
    if caveat:
        warnings.warn(f"The MIDI file {path} {caveat}.", MirostWarning, stacklevel=3)
