"""Notes as a standard MIDI file."""

from __future__ import annotations

import struct
from pathlib import Path
from typing import Annotated

import numpy as np
from annotated_types import Ge, Le

from mirost import notes as music
from mirost.core.options import checked_options
from mirost.errors import MirostError
from mirost.notes import Notes
from mirost.notes.markers import markers_of
from mirost.writers.midi import events as midi
from mirost.writers.midi.clock import MAX_SECONDS, Clock
from mirost.writers.midi.tracks import lay_out_tracks

# Without these, a reader could tell neither from a sequencer's defaults and a player's rubato.
_TRUE_BARS, _MARKED_TEMPOS = "Bar lines follow the music", "Tempos are as marked"


@checked_options
class Midi:
    """A named track for each part, drums on channel 10, with all else that MIDI can hold.

    Options:
        tempo: In beats a minute, for notes that have no beats. It sets the grid that an editor
            shows, and moves no note.
        program: The General MIDI instrument, counted from 0: 0 is a piano, 24 a guitar. By
            default a note keeps its own, or gets one that fits its part's name, or the piano.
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
        clock, marks = self._clock(notes)
        conductor = clock.events()
        if notes.key is not None:
            sharps, minor = notes.key
            conductor.append(midi.events(0, midi.META, midi.KEY, 2, sharps % 256, minor))
        opening = b"".join(midi.text(midi.TEXT, mark) for mark in marks)
        played = lay_out_tracks(notes, clock, self.program)
        markers = markers_of(notes)
        conductor.append(midi.markers(clock.ticks(np.array([time for time, _ in markers]))))
        if len(played) == 1 and not played[0].name and not markers:
            tracks = [midi.track(conductor + played[0].events, opening, played[0].syllables)]
        else:
            tracks = [midi.track(conductor, opening, [text for _, text in markers])]
            for name, own, syllables in played:
                tracks.append(midi.track(own, midi.text(midi.TRACK_NAME, name), syllables))
        header = struct.pack(">4sI3H", b"MThd", 6, len(tracks) > 1, len(tracks), clock.division)
        path.write_bytes(header + b"".join(tracks))

    def _clock(self, notes: Notes) -> tuple[Clock, list[str]]:
        if notes.beats is None:
            return Clock.steady(self.tempo), []
        if marked := Clock.marked(notes.beats):
            return marked, [_TRUE_BARS, _MARKED_TEMPOS]
        return Clock.following(notes.beats), [_TRUE_BARS]
