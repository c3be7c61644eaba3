"""Telling mirost's own files, whose tracks and bar lines need no guessing, from other programs'."""

from __future__ import annotations

from mirost.loaders.midi.events import (
    METRE,
    NOTE_OFF,
    NOTE_ON,
    PROGRAM,
    TEMPO,
    TEXT,
    TRACK_NAME,
    Song,
)

# As the writer says them.
_TRUE_BARS, _MARKED_TEMPOS = b"Bar lines follow the music", b"Tempos are as marked"


def has_true_bars(song: Song) -> bool:
    """Whether mirost wrote the file from notes that had beats."""
    return any(event.data == _TRUE_BARS for event in song.meta(TEXT))


def has_heard_beats(song: Song) -> bool:
    """Whether its tempos only follow a player from beat to beat, and are no marks of a score."""
    return has_true_bars(song) and all(event.data != _MARKED_TEMPOS for event in song.meta(TEXT))


def is_own_without_beats(song: Song) -> bool:
    """Such a file has no mark, so it is known by all the habits of the writer together."""
    if song.meta(METRE) or song.has_running_status or len(tempos := song.meta(TEMPO)) != 1:
        return False
    tick, track, _, data, _ = tempos[0]
    halves_of_a_second = int.from_bytes(data) / 500_000
    if tick or track or song.division % 960 or abs(song.division / 960 - halves_of_a_second) > 1:
        return False
    if any(event.track == 0 for event in song.meta(TRACK_NAME)):
        return False
    given_a_program = set()
    for event in song.events:
        kind = event.status & 0xF0
        if kind == PROGRAM:
            given_a_program.add(event.channel)
        elif kind in (NOTE_ON, NOTE_OFF):
            silent = event.data[1] == 0
            if silent != (kind == NOTE_OFF) or event.channel not in given_a_program:
                return False
    return True
