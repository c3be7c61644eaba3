"""One bar of one staff, voice by voice."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple
from xml.etree.ElementTree import Element

from mirost.notes.instruments import PROGRAMS
from mirost.notes.ticks import ticks
from mirost.writers.musicxml.clefs import Clef
from mirost.writers.musicxml.elements import (
    add,
    add_direction,
    add_harmony,
    add_head,
    add_lyric,
    add_notehead,
    fill,
)
from mirost.writers.musicxml.heads import Accidentals, Head
from mirost.writers.musicxml.layout import Chord, Measure, Voices
from mirost.writers.musicxml.rhythm import Span, Symbol, symbols, written
from mirost.writers.musicxml.tablature import add_fret

_CLEARANCE = 6  # lines and spaces from a note to the middle of a rest


class _Printed(NamedTuple):
    symbol: Symbol
    chord: Chord | None


@dataclass
class Staff:
    """Writes a staff's bars, and the `pedal` marks that are still to come under it."""

    part: str  # the part's id
    number: int
    first_voice: int  # voices are numbered through all the staves of a part
    pedal: deque[tuple[int, str]]
    harmony: deque[tuple[int, str]]  # the chord symbols that are still to come above it
    sound: int | None = None  # the program of the last chord
    is_tablature: bool = False

    def write_slashes(self, measure: Element, bar: Measure, clef: Clef) -> None:
        """A bar with chords and no tune: a slash for each beat."""
        beat = ticks(bar.metre.beat_length)
        kind, dots = written(beat)
        octave, step = divmod(clef.middle - 7 * clef.octave, 7)  # as it looks, not as it sounds
        for start in range(bar.start, bar.end, beat):
            self._mark(measure, start, start + beat)
            note = add(measure, "note", dynamics=0)
            fill(add(note, "unpitched"), display_step="CDEFGAB"[step], display_octave=octave + 4)
            fill(note, duration=beat, voice=self.first_voice, type=kind, dot="" if dots else None)
            fill(note, stem="none")
            add(note, "notehead", "slash", filled="yes")
            fill(note, staff=self.number)

    def write(self, measure: Element, bar: Measure, voices: Voices, sharps: int) -> None:
        if not voices and bar.shown == bar.start:
            self._mark(measure, bar.shown, bar.end)
            rest = add(measure, "note", **({"print_object": "no"} if self.is_tablature else {}))
            add(rest, "rest", measure="yes")
            fill(rest, duration=bar.end - bar.shown, voice=self.first_voice, staff=self.number)
            return
        lines = {voice: _line(chords, bar) for voice, chords in (voices or {1: []}).items()}
        signs, stems = _signs(lines, bar, sharps), _stems(voices)
        if self.is_tablature:  # the staff above shows the rhythm
            signs, stems = {}, dict.fromkeys(lines, "none")
        pulse = ticks(bar.metre.beat_length)
        for voice, line in lines.items():
            main = voice == min(lines)
            if not main:
                fill(add(measure, "backup"), duration=bar.end - bar.shown)
            for symbol, chord in line:
                start, end = bar.start + symbol.start, bar.start + symbol.end
                self._mark(measure, start, end)
                if not chord:
                    # A second voice shows only the rests that share a beat with its notes.
                    shown = main or symbol.start % pulse or symbol.end % pulse
                    shown = shown and not self.is_tablature
                    rest = add(measure, "note", **({} if shown else {"print_object": "no"}))
                    place = _clear_of(voices, voice, start, end) if shown else {}
                    fill(add(rest, "rest"), **place)
                    fill(rest, duration=end - start)
                    self._finish(rest, symbol, voice)
                    continue
                for head in chord.graces * (start == chord.start):
                    sign = signs.pop((voice, start, head, True), None)
                    self._grace(measure, head, voice, sign, alone=len(chord.graces) == 1)
                if main and start == chord.start:
                    self._mark_sound(measure, chord.heads[0])
                ties = ["stop"] * (start > chord.start) + ["start"] * (end < chord.end)
                for index, head in enumerate(chord.heads):
                    note = fill(add(measure, "note"), chord="" if index else None)
                    add_head(note, head)
                    fill(note, duration=end - start)
                    sign = signs.get((voice, start, head, False))
                    self._finish(note, symbol, voice, head, ties, sign, stems.get(voice))
                    if start == chord.start and not self.is_tablature:
                        add_lyric(note, head)

    def _grace(
        self, measure: Element, head: Head, voice: int, sign: str | None, *, alone: bool
    ) -> None:
        grace = add(measure, "note")
        add(grace, "grace", slash="yes")
        add_head(grace, head)
        self._name_sound(grace, head)
        fill(grace, voice=self.first_voice + voice - 1, type="eighth" if alone else "16th")
        fill(grace, accidental=sign, stem="none" if self.is_tablature else None)
        add_notehead(grace, head)
        fill(grace, staff=self.number)
        if self.is_tablature:
            add_fret(add(grace, "notations"), head)
        else:
            add_lyric(grace, head)

    def _name_sound(self, note: Element, head: Head | None) -> None:
        if head and head.sound is not None:
            add(note, "instrument", id=f"{self.part}-{head.sound}")

    def _mark_sound(self, measure: Element, head: Head) -> None:
        """Tell the player of a change of instrument, above the top staff."""
        if head.alter is None or head.sound is None or self.number > 1:
            return
        if self.sound not in (None, head.sound):
            add_direction(measure, "words", self.number, below=False).text = PROGRAMS[head.sound]
        self.sound = head.sound

    def _finish(
        self,
        note: Element,
        symbol: Symbol,
        voice: int,
        head: Head | None = None,
        ties: list[str] | None = None,
        sign: str | None = None,
        stem: str | None = None,
    ) -> None:
        """What follows a note's or a rest's duration, in the schema's order."""
        notations = Element("notations")
        for tie in ties or ():
            add(note, "tie", type=tie)
            add(notations, "tied", type=tie)
        self._name_sound(note, head)
        fill(note, voice=self.first_voice + voice - 1, type=symbol.type)
        fill(note, dot="" if symbol.dots else None, accidental=sign)
        if tuplet := symbol.tuplet:
            ratio = {"actual_notes": tuplet.actual, "normal_notes": tuplet.normal}
            fill(add(note, "time-modification"), **ratio)
        fill(note, stem=stem)
        add_notehead(note, head)
        fill(note, staff=self.number)
        if self.is_tablature:
            if head:
                add_fret(notations, head)
        elif note.find("chord") is None:
            for level, beam in enumerate(symbol.beams, 1):
                add(note, "beam", beam, number=level)
            if tuplet and symbol.start == tuplet.start:
                add(notations, "tuplet", type="start")
            if tuplet and symbol.end == tuplet.end:
                add(notations, "tuplet", type="stop")
        if len(notations):
            note.append(notations)

    def _mark(self, measure: Element, start: int, end: int) -> None:
        """Write the chord symbols and the pedal marks that are due before the `end`."""
        while self.harmony and self.harmony[0][0] < end:
            at, label = self.harmony.popleft()
            add_harmony(measure, label, max(0, at - start))
        while self.pedal and self.pedal[0][0] < end:
            at, kind = self.pedal.popleft()
            offset = max(0, at - start)
            add_direction(
                measure, "pedal", self.number, below=True, offset=offset, type=kind, line="yes"
            )


def _line(chords: list[Chord], bar: Measure) -> list[_Printed]:
    """A voice's symbols, with rests wherever it is silent."""
    spans, meant, now = [], list[Chord | None](), bar.shown
    for chord in [*chords, None]:
        start = max(chord.start, now) if chord else bar.end
        if now < start:
            spans.append(Span(now - bar.start, start - bar.start, rest=True))
            meant.append(None)
        if chord:
            now = min(chord.end, bar.end)
            spans.append(Span(start - bar.start, now - bar.start))
            meant.append(chord)
    return [_Printed(symbol, meant[symbol.span]) for symbol in symbols(tuple(spans), bar.metre)]


def _clear_of(voices: Voices, voice: int, start: int, end: int) -> dict[str, object]:
    """Where to print a voice's rest, so that it is above or below the other voices' notes."""
    others = [
        head.height
        for number, chords in voices.items()
        for chord in chords
        if number != voice and chord.start < end and chord.end > start
        for head in chord.heads
    ]
    if not others:
        return {}
    own = [head.height for chord in voices[voice] for head in chord.heads]
    if _stems(voices)[voice] == "up":
        height = max(max(others) + _CLEARANCE, min(own))
    else:
        height = min(min(others) - _CLEARANCE, max(own))
    octave, step = divmod(height, 7)
    return {"display_step": "CDEFGAB"[step], "display_octave": min(max(octave + 4, 0), 9)}


def _signs(
    lines: dict[int, list[_Printed]], bar: Measure, sharps: int
) -> dict[tuple[int, int, Head, bool], str | None]:
    """Each head's accidental, by voice, tick, head and whether it is a grace note."""
    accidentals = Accidentals(sharps)
    signs: dict[tuple[int, int, Head, bool], str | None] = {}
    chords = [
        (bar.start + symbol.start, voice, chord)
        for voice, line in lines.items()
        for symbol, chord in line
        if chord and symbol.start == max(0, chord.start - bar.start)
    ]
    for start, voice, chord in sorted(chords, key=lambda item: item[:2]):
        tied = start > chord.start
        for grace, heads in ((True, chord.graces * (not tied)), (False, chord.heads)):
            for head in heads:
                signs.setdefault((voice, start, head, grace), accidentals.sign(head, tied))
    return signs


def _stems(voices: Voices) -> dict[int, str]:
    """Up for the highest of several voices, and down for the others."""
    if any(chords[0].heads[0].alter is None for chords in voices.values()):
        return {voice: "down" if voice > 1 else "up" for voice in voices}  # hands and feet
    if len(voices) < 2:
        return {}
    # Compare them only while they all sound: a held note may lie among the bar's others.
    start = max(chords[0].start for chords in voices.values())
    end = min(chords[-1].end for chords in voices.values())

    def height(voice: int) -> float:
        shared = [chord for chord in voices[voice] if chord.end > start and chord.start < end]
        return fmean(head.height for chord in shared or voices[voice] for head in chord.heads)

    top = max(voices, key=height)
    return {voice: "up" if voice == top else "down" for voice in voices}
