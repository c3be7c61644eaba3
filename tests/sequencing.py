"""MIDI files as other programs write them, and what mido and music21 find in a file."""

import bisect
import itertools
from collections import defaultdict
from typing import NamedTuple

import mido
import music21

DIVISION = 480


def track(*events, name=None):
    """A track from pairs of a quarter note and a message."""
    named = [] if name is None else [mido.MetaMessage("track_name", name=name)]
    messages, now = mido.MidiTrack(named), 0
    for quarters, message in sorted(events, key=lambda event: event[0]):
        messages.append(message.copy(time=round(quarters * DIVISION) - now))
        now = round(quarters * DIVISION)
    return messages


def line(pitches, *, channel=0, program=None, starts=None, length=0.5):
    """The events of a note on each quarter, or on each of the `starts`."""
    events = [] if program is None else [(0, change(program, channel))]
    for start, pitch in zip(starts or itertools.count(), pitches, strict=False):
        events.append((start, mido.Message("note_on", channel=channel, note=pitch)))
        events.append((start + length, mido.Message("note_off", channel=channel, note=pitch)))
    return events


def change(program, channel=0):
    return mido.Message("program_change", channel=channel, program=program)


def tempo(quarters):
    return mido.MetaMessage("set_tempo", tempo=mido.bpm2tempo(quarters))


def metre(numerator, denominator):
    return mido.MetaMessage("time_signature", numerator=numerator, denominator=denominator)


def save(path, *tracks, charset="latin1"):
    mido.MidiFile(ticks_per_beat=DIVISION, tracks=list(tracks), charset=charset).save(path)
    return path


class Struck(NamedTuple):
    """A pitched note. Its `place` is in quarter notes from the line of its `bar`."""

    bar: int
    place: float
    midi: int
    part: str
    program: int
    metre: str
    tempo: float


def _in_force(changes, at):
    return changes[bisect.bisect_right(changes, at, key=lambda one: one[0]) - 1][1]


def struck_in_midi(path):
    file = mido.MidiFile(path, clip=True)
    tempos, metres, programs, notes = [(0, 120.0)], {0: (4, 4)}, defaultdict(list), []
    for messages in file.tracks:
        port, ticks = 0, itertools.accumulate(one.time for one in messages)
        for tick, one in zip(ticks, messages, strict=True):
            if one.type == "set_tempo":
                tempos.append((tick, round(mido.tempo2bpm(one.tempo), 2)))
            elif one.type == "time_signature":
                metres[tick] = one.numerator, one.denominator
            elif one.type == "midi_port":
                port = one.port
            elif one.type == "program_change":
                programs[port, one.channel].append((tick, one.program))
            elif one.type == "note_on" and one.velocity and one.channel != 9:
                notes.append((tick, one.note, messages.name, (port, one.channel)))
    for changes in (tempos, *programs.values()):
        changes.sort(key=lambda one: one[0])
    metres, lines, last = sorted(metres.items()), [0], max(notes, default=[0])[0]
    while lines[-1] <= last:
        beats, unit = _in_force(metres, lines[-1])
        signs = [tick for tick, _ in metres if tick > lines[-1]]
        lines.append(min([lines[-1] + file.ticks_per_beat * 4 * beats / unit, *signs]))
    found = []
    for tick, midi, name, channel in notes:
        bar = bisect.bisect_right(lines, tick) - 1
        place = round((tick - lines[bar]) / file.ticks_per_beat, 3)
        program = _in_force([(0, 0), *programs[channel]], tick)
        sign = "{}/{}".format(*_in_force(metres, tick))
        found.append(Struck(bar, place, midi, name, program, sign, _in_force(tempos, tick)))
    return sorted(found)


def struck_in_score(path):
    """music21 knows only the first instrument of each part."""
    score = music21.converter.parse(path, forceSource=True)
    marks = score.parts[0].flatten().getElementsByClass("MetronomeMark")
    tempos = [(one.offset, round(one.numberSounding or one.getQuarterBPM(), 2)) for one in marks]
    found = []
    for part in score.parts:
        program, sign = part.getInstrument().midiProgram, None
        for bar, measure in enumerate(part.getElementsByClass("Measure")):
            sign = measure.timeSignature.ratioString if measure.timeSignature else sign
            for event in measure.flatten().getElementsByClass(["Note", "Chord"]):
                place = round(float(event.offset + measure.paddingLeft), 3)
                pace = _in_force(tempos, measure.offset + event.offset)
                for note in event.notes if event.isChord else [event]:
                    if not note.tie or note.tie.type == "start":
                        midi = round(note.pitch.ps)
                        found.append(Struck(bar, place, midi, part.partName, program, sign, pace))
    return sorted(found)
