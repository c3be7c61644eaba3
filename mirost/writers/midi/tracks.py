"""A track for each part, or for each hand of a keyboard."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mirost.notes import Notes
from mirost.notes.parts import DRUMS, by_part, is_drum, programs
from mirost.notes.pedal import pedals, sustained
from mirost.writers.midi import events as midi
from mirost.writers.midi.channels import DRUM_CHANNEL, is_bent, seat, share_out
from mirost.writers.midi.clock import Clock
from mirost.writers.midi.events import Events, events
from mirost.writers.midi.expression import bend_events, centring_events, pedal_events


class Track(NamedTuple):
    """A track's `name`, its `events`, and the `syllables` of the lyrics among those."""

    name: str
    events: list[Events]
    syllables: list[str]


def lay_out_tracks(notes: Notes, clock: Clock, program: int | None) -> list[Track]:
    """The tracks in the parts' order. A `program` replaces those of all pitched notes."""
    own = programs(notes)
    notes = notes.replace(
        program=own if program is None else np.where(is_drum(notes), own, program)
    )
    sounding, pedalled = sustained(notes), pedals(notes)
    hands = [(name, hand) for name, rows in by_part(notes).items() for hand in _hands(notes, rows)]
    pitched = share_out([sounding[rows] for name, rows in hands if name != DRUMS])
    has_ports = any(channels[0] > 15 for channels in pitched)
    shares, tracks = iter(pitched), []
    for name, rows in hands:
        ports, channels = np.divmod([DRUM_CHANNEL] if name == DRUMS else next(shares), 16)
        part, seats, expression = notes[rows], np.full(len(rows), channels[0]), []
        if name in pedalled:
            expression += pedal_events(pedalled[name], channels, clock)
        if name != DRUMS and is_bent(part):
            seats, steers = seat(sounding[rows], channels.tolist())
            expression += bend_events(part[steers], seats[steers], clock)
            expression.append(centring_events(np.unique(seats), sounding.offset[rows].max(), clock))
        starts = clock.ticks(part.onset)
        ends = np.maximum(starts + 1, clock.ticks(part.offset))
        lyrics = part.columns.get("lyric", np.full(len(part), ""))
        first_program = part.program[0] if len(part) else program or 0
        # At one tick, notes end, then the pedal and the wheel move, and then notes start.
        played = [
            *([events(0, midi.META, midi.PORT, 1, ports[0])] if has_ports else []),
            events(0 * channels, midi.PROGRAM | channels, first_program),
            events(ends, midi.NOTE_OFF | seats, part.midi, 0),
            *expression,
            midi.lyrics(starts[lyrics != ""]),
            _strikes(part, starts, seats, first_program),
        ]
        syllables = [text if text.endswith("-") else f"{text} " for text in lyrics if text]
        tracks.append(Track(name, played, syllables))
    return tracks


def _hands(notes: Notes, rows: np.ndarray) -> list[np.ndarray]:
    """A part's rows, divided if each note is on one of two staves."""
    staff = notes.columns.get("staff")
    if staff is None or set(staff[rows].tolist()) != {1, 2} or is_drum(notes)[rows[0]]:
        return [rows]
    return [rows[staff[rows] == 1], rows[staff[rows] == 2]]


def _strikes(notes: Notes, starts: np.ndarray, seats: np.ndarray, first_program: int) -> Events:
    """Each note's start, after a change of program if its channel has another."""
    changed = np.zeros(len(notes), bool)
    for channel in set(seats.tolist()):  # np.unique would import numpy.ma, in 10 ms
        own = seats == channel
        changed[own] = np.diff(notes.program[own], prepend=first_program) != 0
    changes = events(starts, midi.PROGRAM | seats, notes.program)
    strikes = events(starts, midi.NOTE_ON | seats, notes.midi, notes.velocity.clip(1, 127))
    wanted = np.column_stack([changed, np.ones_like(changed)])
    in_turn = np.stack([changes.data, strikes.data], axis=1)
    return Events(starts.repeat(1 + changed), in_turn[wanted])
