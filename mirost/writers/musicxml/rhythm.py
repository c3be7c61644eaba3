"""One voice's bar as symbols: values, dots, tuplets and beams that show where the beats are."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator
from typing import NamedTuple

from mirost.notes.beats import Metre
from mirost.notes.ticks import QUARTER, ticks

_TYPES = ("breve", "whole", "half", "quarter", "eighth", "16th", "32nd", "64th", "128th")
_HALVED = QUARTER // 16  # the finest step that halving a beat reaches
_FLAGLESS = _TYPES.index("quarter")
# For a length in half ticks: its index in _TYPES, and its dots.
_VALUES: dict[float, tuple[int, int]]
_VALUES = {16 * QUARTER >> index: (index, 0) for index in range(len(_TYPES))}
_VALUES |= {24 * QUARTER >> index: (index, 1) for index in range(len(_TYPES) - 1)}


class Span(NamedTuple):
    """A chord or a rest, in ticks from the bar line."""

    start: int
    end: int
    rest: bool = False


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


def written(length: int) -> tuple[str, int]:
    """The type and dots of a length that has a symbol of its own."""
    index, dots = _VALUES[2 * length]
    return _TYPES[index], dots


@functools.lru_cache(4096)
def symbols(spans: tuple[Span, ...], metre: Metre) -> list[Symbol]:
    """The symbols for spans that follow each other up to the end of a bar."""
    bar = ticks(metre.bar_length)
    found_tuplets = _tuplets([span.start for span in spans], 0, bar, metre)
    tuplets = {(one.start, one.end): one for one in found_tuplets}
    edges = sorted({0, bar, *itertools.chain(*tuplets)})
    found = []
    for index, span in enumerate(spans):
        for group in itertools.pairwise(edges):
            piece = Span(max(span.start, group[0]), min(span.end, group[1]), span.rest)
            if piece.start >= piece.end:
                continue
            tuplet = tuplets.get(group)
            for start, end in _split(piece, *(group if tuplet else (0, bar)), metre, tuplet):
                kind, dots = _VALUES[_as_written(end - start, tuplet)]
                found.append(Symbol(index, start, end, _TYPES[kind], dots, tuplet))
    return _beam(found, spans, metre)


def _as_written(length: int, tuplet: Tuplet | None) -> float:
    """The length that a symbol shows, in half ticks."""
    return 2 * length * tuplet.actual / tuplet.normal if tuplet else 2 * length


def _parts(length: int, metre: Metre) -> int:
    """Into how many equal parts a bar, half bar, beat or part of a beat falls."""
    beats = length / ticks(metre.beat_length)
    if beats > 1:
        return 2 if beats == 4 else int(beats)
    return 3 if beats == 1 and metre.compound else 2


def _tuplets(cuts: list[int], start: int, end: int, metre: Metre) -> Iterator[Tuplet]:
    """The stretches that must be tuplets, since halving them would never reach all `cuts`."""
    cuts = [cut for cut in cuts if start < cut < end]
    if all(cut % _HALVED == 0 for cut in cuts):
        return
    length, beat = end - start, ticks(metre.beat_length)
    parts = _parts(length, metre)

    def all_on(equal_parts: int) -> bool:
        return all((cut - start) * equal_parts % length == 0 for cut in cuts)

    if parts == 2:
        in_one_beat, is_halved = length <= beat, (start + end) / 2 in cuts
        for actual in (5, 7):
            if in_one_beat and (all_on(actual) or (all_on(2 * actual) and not is_halved)):
                yield Tuplet(start, end, actual, 4)
                return
        # A longer triplet hides a beat, which is only worth it for three even notes.
        in_thirds = all_on(3) and (len(cuts) == 2 or in_one_beat)
        if in_thirds or (length <= min(QUARTER, beat) and not is_halved):
            yield Tuplet(start, end, 3, 2)
            return
    for part in range(start, end, length // parts):
        yield from _tuplets(cuts, part, part + length // parts, metre)


def _split(
    span: Span, start: int, end: int, metre: Metre, tuplet: Tuplet | None
) -> list[tuple[int, int]]:
    """Cut a span within `start` and `end` into pieces that each have a symbol."""
    length = end - start
    has_symbol = _as_written(span.end - span.start, tuplet) in _VALUES
    if span.end - span.start == length and has_symbol:
        return [(span.start, span.end)]
    if tuplet:
        parts = tuplet.actual if length == tuplet.end - tuplet.start else 2
    else:
        parts = _parts(length, metre)
    part = length // parts
    # Where the parts begin that hold the span's first tick and its last.
    first, last = (tick - (tick - start) % part for tick in (span.start, span.end - 1))
    if first == last:
        return _split(span, first, first + part, metre, tuplet)

    on_start, on_end = span.start == first, span.end == last + part
    within_beat = length <= ticks(metre.beat_length)
    if span.rest:
        shows_beats = span.start == start and within_beat and (on_end or parts == 2)
    elif metre.compound and not within_beat:
        shows_beats = on_start and on_end
    else:
        halves = 2 * (span.end - span.start) / part
        starts_midway = 2 * (span.start - first) == part
        syncopated = starts_midway and (halves == 2 or (halves == 3 and parts == 3))
        shows_beats = on_start or syncopated or (on_end and (parts == 2 or within_beat))
    if shows_beats and has_symbol:
        return [(span.start, span.end)]
    cut = last if on_start else first + part
    sides = span._replace(end=cut), span._replace(start=cut)
    return [piece for side in sides for piece in _split(side, start, end, metre, tuplet)]


def _beam(found: list[Symbol], spans: tuple[Span, ...], metre: Metre) -> list[Symbol]:
    """Beam each beat; plain eighths go by the half bar or the bar."""
    bar, beat = ticks(metre.bar_length), ticks(metre.beat_length)
    narrow = beat if metre.compound else min(beat, QUARTER)
    wide = {(2, 4): bar, (3, 4): bar, (4, 4): bar // 2}.get(metre, beat)
    if metre.numerator == 3 and beat < QUARTER:
        narrow = wide = bar
    elif beat < QUARTER and not metre.compound:
        narrow = wide = 2 * beat
    # The wide groups that hold anything but plain eighths.
    mixed = {
        at // wide
        for symbol in found
        if symbol.end - symbol.start != QUARTER // 2 or spans[symbol.span].rest
        for at in (symbol.start, symbol.end - 1)
    }

    def flags(symbol: Symbol) -> int:
        return 0 if spans[symbol.span].rest else max(0, _TYPES.index(symbol.type) - _FLAGLESS)

    def group(symbol: Symbol) -> tuple[int, bool]:
        size = narrow if symbol.start // wide in mixed else wide
        return symbol.start - symbol.start % size, flags(symbol) > 0

    beamed: list[Symbol] = []
    for _, members in itertools.groupby(found, group):
        run = list(members)
        counts = [0, *map(flags, run), 0]
        for place, symbol in enumerate(run):
            before, own, after = counts[place : place + 3]
            hook = "backward hook" if place else "forward hook"
            kinds = (hook, "begin", "end", "continue")
            joined = ((level < before, level < after) for level in range(own))
            beams = (kinds[2 * to_left + to_right] for to_left, to_right in joined)
            beamed.append(symbol._replace(beams=tuple(beams)) if len(run) > 1 else symbol)
    return beamed
