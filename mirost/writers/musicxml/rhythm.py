"""One voice's bar as symbols: values, dots and tuplets that show where the beats are.

A bar is a tree of cells. One of 4/4 falls into two halves, each half into two beats, and each beat
into halves again and again; a beat of 6/8 falls first into three. `symbols` takes three steps:

1. Find the cells that must be tuplets, since halving would never reach their notes.
2. Cut each note or rest that has no symbol, or that would hide a beat, at the cells' edges.
3. Join the symbols by beams.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator
from typing import NamedTuple

from mirost.notes.beats import Metre
from mirost.notes.ticks import QUARTER, ticks
from mirost.writers.musicxml.beams import Stem, beams

_TYPES = ("breve", "whole", "half", "quarter", "eighth", "16th", "32nd", "64th", "128th")
_BREVE = 8 * QUARTER
_HALVED = QUARTER // 16  # the finest step that halving a beat reaches
# The type and the dots of each length that has a symbol, in ticks.
_VALUES = {_BREVE / 2**halvings: (kind, 0) for halvings, kind in enumerate(_TYPES)}
_VALUES |= {1.5 * _BREVE / 2**halvings: (kind, 1) for halvings, kind in enumerate(_TYPES[:-1])}


class Span(NamedTuple):
    """A chord or a rest, in ticks from the bar line."""

    start: int
    end: int
    rest: bool = False

    @property
    def length(self) -> int:
        return self.end - self.start


class Tuplet(NamedTuple):
    """From `start` to `end`, so many `actual` notes take the time of so many `normal` ones."""

    start: int
    end: int
    actual: int
    normal: int


class Symbol(NamedTuple):
    """What is printed for the `span` of that index, or for one of the tied pieces of it."""

    span: int
    start: int
    end: int
    type: str
    dots: int
    tuplet: Tuplet | None
    beams: tuple[str, ...] = ()


class _Cell(NamedTuple):
    """A bar, a half bar, a beat or a part of a beat. It may be a `tuplet`, or lie within one."""

    start: int
    end: int
    metre: Metre
    tuplet: Tuplet | None = None

    @property
    def length(self) -> int:
        return self.end - self.start

    @property
    def beats(self) -> float:
        return self.length / ticks(self.metre.beat_length)

    @functools.lru_cache(4096)  # noqa: B019 (a cell is a plain value)
    def parts(self) -> list[_Cell]:
        """The equal cells into which this one falls."""
        if self.tuplet:
            is_whole = self.length == self.tuplet.end - self.tuplet.start
            count = self.tuplet.actual if is_whole else 2
        elif self.beats > 1:
            count = 2 if self.beats == 4 else int(self.beats)
        else:
            count = 3 if self.beats == 1 and self.metre.compound else 2
        edges = (self.start + self.length * part // count for part in range(count + 1))
        return [_Cell(*part, self.metre, self.tuplet) for part in itertools.pairwise(edges)]


def written(length: int) -> tuple[str, int]:
    """The type and dots of a length that has a symbol of its own."""
    return _VALUES[length]


@functools.lru_cache(4096)
def symbols(spans: tuple[Span, ...], metre: Metre) -> list[Symbol]:
    """The symbols for spans that follow each other up to the end of a bar."""
    bar = _Cell(0, ticks(metre.bar_length), metre)
    tuplets = {(one.start, one.end): one for one in _tuplets([one.start for one in spans], bar)}
    # Each stretch is either one tuplet or the plain time between two.
    edges = sorted({bar.start, bar.end, *itertools.chain(*tuplets)})
    found = []
    for index, span in enumerate(spans):
        for start, end in itertools.pairwise(edges):
            inside = Span(max(span.start, start), min(span.end, end), span.rest)
            if inside.length <= 0:
                continue
            tuplet = tuplets.get((start, end))
            for piece in _split(inside, _Cell(start, end, metre, tuplet) if tuplet else bar):
                kind, dots = _VALUES[_as_written(piece.length, tuplet)]
                found.append(Symbol(index, piece.start, piece.end, kind, dots, tuplet))
    stems = [Stem(one.start, one.end, _flags(one.type), spans[one.span].rest) for one in found]
    return [one._replace(beams=its) for one, its in zip(found, beams(stems, metre), strict=True)]


def _as_written(length: int, tuplet: Tuplet | None) -> float:
    """The length that a symbol shows: a third of a quarter note is shown as an eighth."""
    return length * tuplet.actual / tuplet.normal if tuplet else length


def _flags(kind: str) -> int:
    return max(0, _TYPES.index(kind) - _TYPES.index("quarter"))


def _tuplets(cuts: list[int], cell: _Cell) -> Iterator[Tuplet]:
    """The tuplets that a cell needs, so that a symbol can start at each of the `cuts`."""
    cuts = [cut for cut in cuts if cell.start < cut < cell.end]
    if all(cut % _HALVED == 0 for cut in cuts):
        return
    parts = cell.parts()
    if len(parts) == 2 and (tuplet := _as_one_tuplet(cuts, cell)):
        yield tuplet
    else:
        for part in parts:
            yield from _tuplets(cuts, part)


def _as_one_tuplet(cuts: list[int], cell: _Cell) -> Tuplet | None:
    """The tuplet that fills the whole cell, or None if its halves are better taken apart."""

    def all_on(equal_parts: int) -> bool:
        return all((cut - cell.start) * equal_parts % cell.length == 0 for cut in cuts)

    in_one_beat, is_halved = cell.beats <= 1, (cell.start + cell.end) / 2 in cuts
    for actual in (5, 7):
        if in_one_beat and (all_on(actual) or (all_on(2 * actual) and not is_halved)):
            return Tuplet(cell.start, cell.end, actual, 4)
    # A triplet over several beats hides one, which is only worth it for three even notes.
    in_thirds = all_on(3) and (in_one_beat or len(cuts) == 2)
    has_no_halves = in_one_beat and cell.length <= QUARTER and not is_halved
    return Tuplet(cell.start, cell.end, 3, 2) if in_thirds or has_no_halves else None


def _split(span: Span, cell: _Cell) -> list[Span]:
    """Cut a span that lies within the cell into pieces that each have a symbol."""
    has_symbol = _as_written(span.length, cell.tuplet) in _VALUES
    if has_symbol and span.length == cell.length:
        return [span]
    touched = [part for part in cell.parts() if part.start < span.end and span.start < part.end]
    first, last = touched[0], touched[-1]
    if first == last:
        return _split(span, first)
    if has_symbol and _shows_beats(span, cell, first, last):
        return [span]
    # Cut off the end that fills only some of its part.
    cut = last.start if span.start == first.start else first.end
    return _split(span._replace(end=cut), cell) + _split(span._replace(start=cut), cell)


def _shows_beats(span: Span, cell: _Cell, first: _Cell, last: _Cell) -> bool:
    """Whether one symbol may reach from the `first` of a cell's parts to the `last`."""
    starts_on_part, ends_on_part = span.start == first.start, span.end == last.end
    parts, in_one_beat = len(cell.parts()), cell.beats <= 1
    if span.rest:  # as a dotted eighth rest before a sixteenth
        return span.start == cell.start and in_one_beat and (ends_on_part or parts == 2)
    if cell.metre.compound and not in_one_beat:
        return starts_on_part and ends_on_part
    # The usual syncopations: eighth, quarter, eighth; and in three, a dotted quarter off the beat.
    starts_midway = span.start - first.start == first.length / 2
    covered = span.length / first.length
    is_syncopation = starts_midway and (covered == 1 or (covered == 1.5 and parts == 3))
    return starts_on_part or is_syncopation or (ends_on_part and (parts == 2 or in_one_beat))
