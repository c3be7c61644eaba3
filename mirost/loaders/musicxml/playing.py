"""From measures as they are written to notes in seconds."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mirost.errors import MirostError
from mirost.loaders.musicxml.measures import Measure, Part
from mirost.loaders.musicxml.repeats import playing_order
from mirost.notes import Notes
from mirost.notes.beats import Beats, Metre
from mirost.notes.chords import Chords
from mirost.notes.parts import DRUMS
from mirost.notes.status import MATCHED

MAX_BARS, MAX_NOTES = 50_000, 1_000_000  # with the repeats played

_USUAL_TEMPO = 120
_GRACE = 0.06  # seconds that a grace note lasts
_SLACK = 0.02  # quarter notes, since programs round the values of tuplets


class _Bar(NamedTuple):
    """A bar as it is played: its `number` among the written ones from 0, and quarter notes."""

    number: int
    start: float
    written_start: float
    length: float
    metre: Metre


def play(parts: Sequence[Part], path: Path) -> Notes:
    """The notes of all parts. A score with repeats gets the columns `bar` and `written` too."""
    measures = [_together(same) for same in itertools.zip_longest(*(p.measures for p in parts))]
    bars = _bars(measures, path)
    if sum(len(measures[bar.number].notes) for bar in bars) > MAX_NOTES:
        raise MirostError(f"{path} has more than the limit of {MAX_NOTES:,} notes; split it.")
    names = _names(parts)
    rows = [row for part, name in zip(parts, names, strict=True) for row in _rows(part, name, bars)]
    if not rows:
        return Notes()
    columns: dict[str, Any] = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    clock = _Clock(measures, bars)
    start = columns.pop("start")
    onset, offset = clock.seconds(start), clock.seconds(start + columns["value"])
    beats = _beats(bars, clock)
    first_downbeat = next((bar.start for bar in bars if not _is_pickup(bar, bars)), 0)
    columns["position"] = start - first_downbeat
    columns["written"] -= first_downbeat
    for name in ("part", "lyric", "spelling"):
        if not any(columns[name]):
            del columns[name]
    if set(columns["status"]) == {MATCHED}:
        del columns["status"]
    if (columns["program"] < 0).all():
        del columns["program"]
    if [bar.number for bar in bars] == list(range(len(measures))):
        del columns["bar"], columns["written"]
    return Notes.from_columns(
        columns,
        onset=onset,
        offset=np.where(offset > onset, offset, onset + _GRACE),
        beats=beats,
        chords=_chords(measures, bars, clock),
        key=next((one.key for one in measures if one.key is not None), None),
        parts=list(dict.fromkeys(names)) if "part" in columns else None,
    )


def _together(same: Sequence[Measure | None]) -> Measure:
    """What all parts say of one bar. Signs are often written in the first part alone."""
    measures = [one for one in same if one is not None]

    def first(name: str) -> Any:
        return next((value for one in measures if (value := getattr(one, name))), None)

    return Measure(
        measures[0].number,
        max(one.length for one in measures),
        [note for one in measures for note in one.notes],
        first("metre"),
        first("key"),
        first("tempos") or [],
        first("chords") or [],
        bool(first("opens_repeat")),
        first("plays") or 0,
        first("endings") or (),
        first("jumps") or set(),
    )


def _bars(measures: Sequence[Measure], path: Path) -> list[_Bar]:
    metre, written = Metre(4, 4), list[_Bar]()
    for number, measure in enumerate(measures):
        metre = measure.metre or metre
        if not (0 < metre.numerator <= 255 and metre.denominator in (1, 2, 4, 8, 16, 32, 64)):
            raise ValueError(f"the time signature {metre}")
        is_full = not measure.length or abs(measure.length - metre.bar_length) < _SLACK
        start = written[-1].start + written[-1].length if written else 0
        length = metre.bar_length if is_full else measure.length
        written.append(_Bar(number, start, start, length, metre))
    order = list(itertools.islice(playing_order(measures), MAX_BARS + 1))
    if len(order) > MAX_BARS:
        raise MirostError(f"{path} has more than the limit of {MAX_BARS:,} bars to play; split it.")
    starts = np.cumsum([0, *(written[number].length for number in order)]).tolist()
    return [written[n]._replace(start=start) for n, start in zip(order, starts, strict=False)]


def _is_pickup(bar: _Bar, bars: Sequence[_Bar]) -> bool:
    return bar is bars[0] and len(bars) > 1 and bar.length < bar.metre.bar_length


def _names(parts: Sequence[Part]) -> list[str]:
    """Distinct names. Only a lone part may have none."""
    given = [part.name or "part" * (len(parts) > 1) for part in parts]
    seen: Counter[str] = Counter()
    names = []
    for part, name in zip(parts, given, strict=True):
        seen[name] += 1
        is_kit = any(note.is_drum for measure in part.measures for note in measure.notes)
        names.append(DRUMS if is_kit else f"{name} {seen[name]}" if given.count(name) > 1 else name)
    return names


def _rows(part: Part, name: str, bars: Sequence[_Bar]) -> list[dict[str, Any]]:
    """A row for each note, with tied ones joined."""
    rows: list[dict[str, Any]] = []
    tied: list[dict[str, Any]] = []
    for bar in bars:
        if bar.number >= len(part.measures):
            continue
        measure = part.measures[bar.number]
        for note in sorted(measure.notes, key=lambda note: note.start):
            start = round(bar.start + note.start, 9)
            tied = [row for row in tied if row["start"] + row["value"] > start - _SLACK]
            ending = (row for row in tied if row["start"] + row["value"] < start + _SLACK)
            row = next((row for row in ending if row["midi"] == note.midi), None)
            if row is not None and note.value and note.ties & {"stop", "continue"}:
                tied.remove(row)
                row["value"] = start + note.value - row["start"]
            else:
                row = {"start": start, "midi": note.midi, "part": name, "value": note.value}
                row |= {"staff": note.staff, "spelling": note.spelling, "lyric": note.lyric}
                row["status"] = note.status
                row["program"] = -1 if part.program is None else part.program
                row["bar"] = int(measure.number) if measure.number.isdecimal() else bar.number + 1
                row["written"] = bar.written_start + note.start
                rows.append(row)
            if note.value and note.ties & {"start", "continue"}:
                tied.append(row)
    return rows


class _Clock:
    """The tempo marks, as they are met. Each bar starts in the tempo that was written before it."""

    def __init__(self, measures: Sequence[Measure], bars: Sequence[_Bar]) -> None:
        tempo, opening = (
            next((one.tempos[0][1] for one in measures if one.tempos), _USUAL_TEMPO),
            [],
        )
        for measure in measures:
            opening.append(tempo)
            tempo = max(measure.tempos, default=(0, tempo))[1]
        marks = {}
        for bar in bars:
            marks[bar.start] = opening[bar.number]
            marks |= {bar.start + at: tempo for at, tempo in measures[bar.number].tempos}
        places, tempos = np.array(sorted(marks.items()), float).T
        changes = np.diff(tempos, prepend=0) != 0
        self._places, self._tempos = places[changes], tempos[changes]
        self._times = np.r_[0, np.cumsum(np.diff(self._places) * 60 / self._tempos[:-1])]

    def seconds(self, quarters: np.ndarray) -> np.ndarray:
        mark = (np.searchsorted(self._places, quarters, side="right") - 1).clip(0)
        return self._times[mark] + (quarters - self._places[mark]) * 60 / self._tempos[mark]

    @property
    def marks(self) -> np.ndarray:
        return np.column_stack([self._times, self._tempos])


def _chords(measures: Sequence[Measure], bars: Sequence[_Bar], clock: _Clock) -> Chords | None:
    changes = {bar.start + at: label for bar in bars for at, label in measures[bar.number].chords}
    *times, end = clock.seconds(np.array([*changes, bars[-1].start + bars[-1].length])).tolist()
    return Chords.from_changes(times, changes.values(), end) if changes else None


def _beats(bars: Sequence[_Bar], clock: _Clock) -> Beats | None:
    places: list[float] = []
    numbers: list[int] = []
    metres: dict[int, Metre] = {}
    for start, length, metre in _whole_bars(bars):
        count = length / metre.beat_length
        if abs(count - round(count)) > _SLACK:  # as in a cadenza
            metre = _fitting_metre(length)
            count = metre.beats
        metres[len(places)] = metre
        places += (start + length / round(count) * np.arange(round(count))).tolist()
        numbers += range(1, round(count) + 1)
    first = int(np.searchsorted(places, -_SLACK))  # a pickup's bar starts before the music
    if len(places) - first < 2:
        return None
    changes = {max(index - first, 0): metre for index, metre in metres.items()}
    usual = Counter(bar.metre for bar in bars).most_common(1)[0][0]
    times = clock.seconds(np.array(places[first:]))
    return Beats(times, numbers[first:], usual, changes=changes, tempos=clock.marks)


def _whole_bars(bars: Sequence[_Bar]) -> list[tuple[float, float, Metre]]:
    """Start, length and metre, with a pickup filled up and a bar joined that a repeat sign cuts."""
    whole: list[tuple[float, float, Metre]] = []
    for bar in bars:
        full = bar.metre.bar_length
        if _is_pickup(bar, bars):
            whole.append((bar.length - full, full, bar.metre))
        elif whole and abs(whole[-1][1] + bar.length - full) < _SLACK:
            whole[-1] = whole[-1][0], full, bar.metre
        else:
            whole.append((bar.start, max(bar.length, full * (bar is bars[-1])), bar.metre))
    return whole


def _fitting_metre(length: float) -> Metre:
    for unit in (4, 8, 16, 32):
        if abs((count := length * unit / 4) - round(count)) < _SLACK:
            break
    return Metre(max(round(count), 1), unit)
