"""Notes gathered into bars, staves, voices and chords."""

from __future__ import annotations

import bisect
import itertools
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mirost.errors import MirostError
from mirost.notes import Notes
from mirost.notes.beats import Beats, Metre
from mirost.notes.parts import by_part, programs
from mirost.notes.status import LOOKS
from mirost.notes.ticks import FINEST, QUARTER, spans, ticks
from mirost.writers.musicxml.harmony import symbols
from mirost.writers.musicxml.heads import Head, pitched, unpitched

MOST_BARS = 20_000
MOST_BARS_IN_ALL = 60_000  # over all staves

_SYLLABIC = (("single", "begin"), ("end", "middle"))  # by whether a word has begun, and goes on


class Measure(NamedTuple):
    """A bar, in ticks. A pickup is printed from `shown` on."""

    start: int
    end: int
    metre: Metre
    shown: int


class Chord(NamedTuple):
    """Heads on one stem, and the grace notes before them."""

    start: int
    end: int
    heads: list[Head]
    graces: list[Head]


Voices = dict[int, list[Chord]]  # what sounds in one bar of one staff, by voice


def lay_out_bars(notes: Notes, beats: Beats) -> list[Measure]:
    """The bars from the first note or chord to the last."""
    first, last = _extent(notes, beats)
    count = (last - first) // ticks(beats.metre.bar_length)
    found = beats.bars(first / QUARTER, last / QUARTER) if count <= MOST_BARS else []
    if (count := len(found) or count) > MOST_BARS:
        raise MirostError(
            f"The score would have {count} bars, over the limit of {MOST_BARS}; "
            "write a shorter stretch."
        )
    parts = by_part(notes).values() if len(notes) else ()
    if count * (height := sum(int(notes.staff[rows].max()) for rows in parts)) > MOST_BARS_IN_ALL:
        raise MirostError(
            f"The score would have {count} bars on each of {height} staves, over the limit of "
            f"{MOST_BARS_IN_ALL} in all; write a shorter stretch, or fewer parts."
        )
    bars = []
    for position, metre in found:
        start = ticks(position)
        bars.append(Measure(start, start + ticks(metre.bar_length), metre, start))
    opening = beats.metre_at(max(0, int(np.sum(beats.position <= first / QUARTER)) - 1))
    if len(bars) > 1 and bars[0].metre != opening:  # an odd first bar is, or has, a pickup
        usual = ticks(opening.bar_length)
        lines = range(bars[0].end, first, -usual)[::-1]
        bars[:1] = [Measure(end - usual, end, opening, end - usual) for end in lines]
    beat, late = ticks(opening.beat_length), first - bars[0].start
    if len(bars) > 1 and late >= beat:
        unit = beat // (3 if opening.compound else 2)
        bars[0] = bars[0]._replace(shown=first - late % (beat if late % (QUARTER // 16) else unit))
        # A pickup has the number 0, so a part that rests in it can do without it.
        if notes.first_onset is not None and len(notes) and spans(notes)[0].min() >= bars[0].end:
            del bars[0]
    return bars


def _extent(notes: Notes, beats: Beats) -> tuple[int, int]:
    """The first tick and the last. A part starts where its piece does."""
    firsts, lasts, sixteenth = [], [], QUARTER // 4
    if len(notes):
        starts, ends = spans(notes)
        firsts, lasts = [int(starts.min())], [int(max(ends.max(), starts.max() + 1))]
    if notes.first_onset is not None:
        firsts.append(sixteenth * round(4 * float(beats.to_quarters(notes.first_onset))))
    if changes := list(symbols(notes, beats)):
        # The last chord rings on for a while, which is not worth another bar.
        lasts.append(max(changes[-1] - ticks(beats.metre.bar_length) // 2, changes[-2] + 1))
        firsts = firsts or changes[:1]
    first = min(firsts, default=0)
    return first, max([*lasts, first + 1])


def staves(notes: Notes, bars: list[Measure], drums: bool) -> list[list[Voices]]:
    """For each staff of one part, and each bar, the chords that sound in it."""
    if not len(notes):
        return [[{} for _ in bars]]
    heads = _heads(notes, drums)
    lines = defaultdict(list)
    columns = (notes.staff.astype(int), notes.voice.astype(int), *spans(notes))
    for staff, voice, start, end, head in zip(*(c.tolist() for c in columns), heads, strict=True):
        lines[staff, voice].append((start, end, head))

    found: list[list[Voices]] = [[{} for _ in bars] for _ in range(max(lines)[0])]
    starts = [bar.start for bar in bars]
    for (staff, voice), line in sorted(lines.items()):
        for chord in _chords(_writable(line, bars), bars[-1].end):
            first = bisect.bisect_right(starts, chord.start) - 1
            for bar in range(first, bisect.bisect_left(starts, chord.end)):
                found[staff - 1][bar].setdefault(voice, []).append(chord)
    return found


def _heads(notes: Notes, drums: bool) -> list[Head]:
    pitches = notes.midi.tolist()
    heads = list(map(unpitched, pitches) if drums else map(pitched, pitches, notes.spelling))
    if not drums and len(set(sounds := programs(notes).tolist())) > 1:
        heads = [head._replace(sound=one) for head, one in zip(heads, sounds, strict=True)]
    for row, status in enumerate(notes.columns.get("status", ())):
        if status in LOOKS:
            shape, colour = LOOKS[status]
            heads[row] = heads[row]._replace(shape=shape, colour=colour)
    if {"string", "fret"} <= notes.columns.keys() and notes.string.dtype.kind in "iuf":
        for row in np.flatnonzero(notes.string > 0).tolist():
            heads[row] = heads[row]._replace(place=(int(notes.string[row]), int(notes.fret[row])))
    in_word = False
    for row, text in enumerate(notes.columns.get("lyric", ())):
        if text:
            goes_on = len(text) > 1 and text.endswith("-")
            syllable = _SYLLABIC[in_word][goes_on], text[:-1] if goes_on else text
            heads[row], in_word = heads[row]._replace(lyric=syllable), goes_on
    return heads


def _writable(
    line: list[tuple[int, int, Head]], bars: list[Measure]
) -> list[tuple[int, int, Head]]:
    """Keep quintuplets and septuplets where a voice has nothing else in a simple beat."""
    edges = sorted({tick for start, end, _ in line for tick in (start, end)})
    moved = {}
    for tick in (tick for tick in edges if tick % FINEST):
        bar = bars[bisect.bisect_right(bars, tick, key=lambda bar: bar.start) - 1]
        beat = ticks(bar.metre.beat_length)
        start = tick - (tick - bar.start) % beat
        inside = edges[bisect.bisect_left(edges, start) : bisect.bisect_left(edges, start + beat)]
        fits = any(all((at - start) * parts % beat == 0 for at in inside) for parts in (10, 14))
        if not fits or bar.metre.compound or bar.metre.denominator not in (2, 4, 8):
            moved[tick] = tick - tick % FINEST
    return [(moved.get(start, start), moved.get(end, end), head) for start, end, head in line]


def _chords(line: list[tuple[int, int, Head]], limit: int) -> list[Chord]:
    """One voice's chords. Each lasts as long as its longest note, or until the next one."""
    chords = []
    line.sort(key=lambda note: -note[0])
    for start, members in itertools.groupby(line, lambda note: note[0]):
        notes = list(members)
        heads = _stacked(head for _, end, head in notes if end > start)
        graces = [head for _, end, head in notes if end <= start]
        end = max(end for _, end, _ in notes)
        if not heads:  # there is nothing left for them to lead to
            heads, graces, end = _stacked(graces), [], start + QUARTER // 4
        chords.append(Chord(start, min(end, limit), heads, graces))
        limit = start
    return chords[::-1]


def _stacked(heads: Iterable[Head]) -> list[Head]:
    """From the lowest up. A drum that two tracks hit together is printed once."""
    stacked = sorted(heads, key=lambda head: (head.midi, head.step))
    is_kit = bool(stacked) and stacked[0].alter is None
    return list(dict.fromkeys(stacked)) if is_kit else stacked
