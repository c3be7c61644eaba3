"""What each part's measures hold, as it is written."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from mirost.notes.beats import Metre
from mirost.notes.harmony import NO_CHORD, SHORTHANDS, UNKNOWN, Chord, degree_of
from mirost.notes.key import Key
from mirost.notes.status import LOOKS, MATCHED

_SEMITONES = dict(zip("CDEFGAB", (0, 2, 4, 5, 7, 9, 11), strict=True))
_SIGNS = {-2: "bb", -1: "b", 0: "", 1: "#", 2: "##"}
_QUARTERS = {"whole": 4, "half": 2, "quarter": 1, "eighth": 0.5, "16th": 0.25}
_JUMPS = ("dacapo", "dalsegno", "segno", "fine", "tocoda", "coda")
_SNARE = 38  # for an unpitched note whose instrument has no key


class Written(NamedTuple):
    """A note, with its `start` in the measure and its `value` in quarter notes; 0 for a grace."""

    start: float
    value: float
    midi: int
    spelling: str
    staff: int
    is_drum: bool
    ties: set[str]  # "start" to the next note of its pitch, and "stop" from the last
    lyric: str
    status: str  # of a mistake, as an alignment prints it


@dataclass
class Measure:
    """One part's measure. The `metre` and the `key` are None where they do not change."""

    number: str
    length: float = 0
    notes: list[Written] = field(default_factory=list)
    metre: Metre | None = None
    key: Key | None = None
    tempos: list[tuple[float, float]] = field(default_factory=list)  # start, and quarters a minute
    chords: list[tuple[float, str]] = field(default_factory=list)  # start, and label
    opens_repeat: bool = False
    plays: int = 0  # how often the passage that a repeat sign closes here is played
    endings: tuple[int, ...] = ()  # the times through on which it is played, if not on all
    jumps: set[str] = field(default_factory=set)


class Part(NamedTuple):
    name: str
    program: int | None
    measures: list[Measure]


def read_parts(root: Any) -> list[Part]:
    """The parts of a score, whether it lists them by part or by measure."""
    listed = {one.get("id"): one for one in root.iterfind("part-list/score-part")}
    elements: dict[str, list[tuple[str, Any]]] = {}
    for part in root.iterfind("part"):
        elements[part.get("id")] = [
            (one.get("number", ""), one) for one in part.iterfind("measure")
        ]
    for measure in root.iterfind("measure"):
        for part in measure.iterfind("part"):
            elements.setdefault(part.get("id"), []).append((measure.get("number", ""), part))
    return [_PartReader(listed.get(name)).read(measures) for name, measures in elements.items()]


class _PartReader:
    def __init__(self, listing: Any) -> None:
        self.name, self.program, self.drum_keys = "", None, {}
        self.divisions, self.transposition = 1.0, 0
        self.endings: tuple[int, ...] = ()
        self.tablature_staves: set[int] = set()
        if listing is None:
            return
        self.name = " ".join((listing.findtext("part-name") or "").split())
        if program := listing.findtext("midi-instrument/midi-program"):
            self.program = min(max(int(program) - 1, 0), 127)
        for instrument in listing.iterfind("midi-instrument[midi-unpitched]"):
            self.drum_keys[instrument.get("id")] = int(instrument.findtext("midi-unpitched")) - 1

    def read(self, elements: list[tuple[str, Any]]) -> Part:
        measures = [self._measure(number, element) for number, element in elements]
        # Tablature under a staff shows the same notes again.
        staves = {note.staff for measure in measures for note in measure.notes}
        for measure in measures if staves - self.tablature_staves else ():
            measure.notes = [one for one in measure.notes if one.staff not in self.tablature_staves]
        return Part(self.name, self.program, measures)

    def _measure(self, number: str, element: Any) -> Measure:
        measure = Measure(number, endings=self.endings)
        now = chord_start = 0.0
        for child in element:
            duration = float(child.findtext("duration") or 0) / self.divisions
            if not 0 <= duration < 1e4:
                raise ValueError(f"a duration of {duration:g} quarter notes in bar {number}")
            if child.tag == "note":
                if child.find("chord") is None:
                    chord_start, now = now, now + duration
                if note := self._note(child, chord_start, duration):
                    measure.notes.append(note)
            elif child.tag == "backup":
                now = max(now - duration, 0)
            elif child.tag == "forward":
                now += duration
            elif child.tag == "attributes":
                self._attributes(child, measure)
            elif child.tag == "harmony":
                offset = float(child.findtext("offset") or 0) / self.divisions
                measure.chords.append((now + offset, _label(child, self.transposition)))
            elif child.tag == "barline":
                self._barline(child, measure)
            if child.tag in ("direction", "sound", "barline"):
                _playback(child, measure, now)
            measure.length = max(measure.length, now)
        # Small notes among others are ornaments. On their own, they show what another part plays.
        if all(note.find("cue") is not None for note in element.iterfind("note[pitch]")):
            measure.notes = [note for note in measure.notes if note.is_drum]
        return measure

    def _note(self, element: Any, start: float, value: float) -> Written | None:
        """None for a rest, and for a slash that only shows the beat."""
        pitch, is_drum = element.find("pitch"), element.find("unpitched") is not None
        head = element.find("notehead")
        looks = None if head is None else (head.text, head.get("color"))
        is_slash = looks is not None and looks[0] == "slash" and element.findtext("stem") == "none"
        if is_slash or (pitch is None and not is_drum):
            return None
        if is_drum:
            instrument = element.find("instrument")
            usual = next(iter(self.drum_keys.values()), _SNARE)
            midi = usual if instrument is None else self.drum_keys.get(instrument.get("id"), usual)
            spelling = ""
        else:
            step, alter = (
                pitch.findtext("step", "").strip(),
                round(float(pitch.findtext("alter") or 0)),
            )
            octave = int(pitch.findtext("octave", ""))
            midi = 12 * (octave + 1) + _SEMITONES[step] + alter + self.transposition
            spelling = step + _SIGNS.get(alter, "") if self.transposition % 12 == 0 else ""
        ties = {tie.get("type") for tie in element.iter("tie", "tied")}
        status = next((word for word, its in LOOKS.items() if its == looks), MATCHED)
        staff = int(element.findtext("staff") or 1)
        return Written(start, value, midi, spelling, staff, is_drum, ties, _lyric(element), status)

    def _attributes(self, element: Any, measure: Measure) -> None:
        self.divisions = float(element.findtext("divisions") or self.divisions)
        if (transpose := element.find("transpose")) is not None:
            octaves = int(transpose.findtext("octave-change") or 0)
            self.transposition = round(float(transpose.findtext("chromatic") or 0)) + 12 * octaves
        if beats := element.findtext("time/beats"):
            count = sum(map(int, beats.split("+")))
            measure.metre = Metre(count, int(element.findtext("time/beat-type", "")))
        if fifths := element.findtext("key/fifths"):
            sharps = int(fifths)
            if self.transposition % 12:  # each semitone is seven fifths
                sharps = (sharps + 7 * self.transposition + 6) % 12 - 6
            measure.key = Key(min(max(sharps, -7), 7), element.findtext("key/mode") == "minor")
        for clef in element.iterfind("clef[sign='TAB']"):
            self.tablature_staves.add(int(clef.get("number", 1)))

    def _barline(self, element: Any, measure: Measure) -> None:
        for repeat in element.iterfind("repeat"):
            if repeat.get("direction") == "forward":
                measure.opens_repeat = True
            else:
                measure.plays = int(repeat.get("times", 2))
        for ending in element.iterfind("ending"):
            numbers = tuple(map(int, re.findall(r"\d+", ending.get("number", ""))))
            measure.endings = measure.endings or numbers
            self.endings = numbers if ending.get("type") == "start" else ()


def _playback(element: Any, measure: Measure, now: float) -> None:
    """Note a tempo, and signs such as da capo."""
    sounds = list(element.iter("sound"))
    tempo = next((float(one.get("tempo")) for one in sounds if one.get("tempo")), None)
    mark = element.find(".//metronome")
    if tempo is None and mark is not None:
        dots = 1.5 if mark.find("beat-unit-dot") is not None else 1
        if number := re.search(r"\d+(\.\d+)?", mark.findtext("per-minute") or ""):
            tempo = float(number[0]) * _QUARTERS.get(mark.findtext("beat-unit"), 1) * dots
    if tempo and 1 <= tempo <= 10_000:
        measure.tempos.append((now, tempo))
    measure.jumps |= {name for one in sounds for name in _JUMPS if one.get(name, "no") != "no"}


def _lyric(note: Any) -> str:
    """The first verse's syllable, with a hyphen if its word goes on."""
    text = note.findtext("lyric/text") or ""
    return text + "-" * (note.findtext("lyric/syllabic") in ("begin", "middle"))


def _label(harmony: Any, transposition: int) -> str:
    """A chord symbol in Harte's syntax, without its added degrees."""

    def name(tag: str) -> str:
        alter = round(float(harmony.findtext(f"{tag}/{tag}-alter") or 0))
        step = harmony.findtext(f"{tag}/{tag}-step", "").strip()
        return step + _SIGNS[alter] if step in _SEMITONES else ""

    kind = harmony.findtext("kind", "").strip()
    shorthand = next((one for one, (_, its) in SHORTHANDS.items() if its == kind), "")
    if not (shorthand and name("root")):
        return NO_CHORD if kind == "none" else UNKNOWN
    bass = degree_of(name("root"), name("bass")) if name("bass") else "1"
    chord = Chord(name("root"), shorthand, bass=bass)
    return str(chord.in_key(None, transposition) if transposition % 12 else chord)
