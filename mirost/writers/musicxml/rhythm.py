"""One voice's bar as symbols: values, dots, triplets and beams that show where the beats are."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator
from typing import NamedTuple

from mirost.notes.beats import Metre
from mirost.notes.ticks import QUARTER, ticks

_TYPES = ("breve", "whole", "half", "quarter", "eighth", "16th", "32nd", "64th", "128th")
_FLAGLESS = _TYPES.index("quarter")
# For a length in half ticks: its index in _TYPES, and its dots.
_VALUES = {16 * QUARTER >> index: (index, 0) for index in range(len(_TYPES))}
_VALUES |= {24 * QUARTER >> index: (index, 1) for index in range(len(_TYPES) - 1)}


class Span(NamedTuple):
    """A chord or a rest, in ticks from the bar line."""

    start: int
    end: int
    rest: bool = False


class Symbol(NamedTuple):
    """What is printed for the `span` of that index, or for one of the tied pieces of it."""

    span: int
    start: int
    end: int
    type: str
    dots: int
    triplet: tuple[int, int] | None  # the start and end of its group
    beams: tuple[str, ...] = ()


def written(length: int) -> tuple[str, int]:
    """The type and dots of a length that has a symbol of its own."""
    index, dots = _VALUES[2 * length]
    return _TYPES[index], dots


@functools.lru_cache(4096)
def symbols(spans: tuple[Span, ...], metre: Metre) -> list[Symbol]:
    """The symbols for spans that follow each other up to the end of a bar."""
    bar = ticks(metre.bar_length)
    triplets = list(_triplets([span.start for span in spans], 0, bar, metre))
    edges = sorted({0, bar, *itertools.chain(*triplets)})
    found = []
    for index, span in enumerate(spans):
        for group in itertools.pairwise(edges):
            start, end = max(span.start, group[0]), min(span.end, group[1])
            if start < end:
                triplet = group if group in triplets else None
                scale = 3 if triplet else 2
                piece = Span(start, end, span.rest)
                for a, b in _split(piece, *(triplet or (0, bar)), metre, scale):
                    kind, dots = _VALUES[scale * (b - a)]
                    found.append(Symbol(index, a, b, _TYPES[kind], dots, triplet))
    return _beam(found, spans, metre)


def _parts(length: int, metre: Metre) -> int:
    """Into how many equal parts a bar, half bar, beat or part of a beat falls."""
    beats = length / ticks(metre.beat_length)
    if beats > 1:
        return 2 if beats == 4 else int(beats)
    return 3 if beats == 1 and metre.compound else 2


def _triplets(cuts: list[int], start: int, end: int, metre: Metre) -> Iterator[tuple[int, int]]:
    """The stretches that must be triplets, since halving them would never reach all `cuts`."""
    cuts = [cut for cut in cuts if start < cut < end]
    if all(cut % 3 == 0 for cut in cuts):
        return
    length = end - start
    parts = _parts(length, metre)
    in_thirds = all((cut - start) * 3 % length == 0 for cut in cuts)
    in_thirds &= len(cuts) == 2 or length <= ticks(metre.beat_length)  # else it hides a beat
    undivided = length <= min(QUARTER, ticks(metre.beat_length)) and (start + end) / 2 not in cuts
    if parts == 2 and (in_thirds or undivided):
        yield start, end
        return
    for part in range(start, end, length // parts):
        yield from _triplets(cuts, part, part + length // parts, metre)


def _split(span: Span, start: int, end: int, metre: Metre, scale: int) -> list[tuple[int, int]]:
    """Cut a span within `start` and `end` into pieces that each have a symbol."""
    a, b, length = span.start, span.end, end - start
    writable = scale * (b - a) in _VALUES
    if b - a == length and writable:
        return [(a, b)]
    parts = _parts(length, metre) if scale == 2 else 2 if length % 3 else 3
    part = length // parts
    first, last = a - (a - start) % part, b - 1 - (b - 1 - start) % part
    if first == last:
        return _split(span, first, first + part, metre, scale)

    on_start, on_end = a == first, b == last + part
    within_beat = length <= ticks(metre.beat_length)
    if span.rest:
        plain = a == start and within_beat and (on_end or parts == 2)
    elif metre.compound and not within_beat:
        plain = on_start and on_end
    else:
        syncopated = 2 * (a - first) == part and 2 * (b - a) in (2 * part, 3 * part * (parts == 3))
        plain = on_start or syncopated or (on_end and (parts == 2 or within_beat))
    if plain and writable:
        return [(a, b)]
    cut = last if on_start else first + part
    halves = span._replace(end=cut), span._replace(start=cut)
    return [piece for half in halves for piece in _split(half, start, end, metre, scale)]


def _beam(found: list[Symbol], spans: tuple[Span, ...], metre: Metre) -> list[Symbol]:
    """Beam each beat; plain eighths go by the half bar or the bar."""
    bar, beat = ticks(metre.bar_length), ticks(metre.beat_length)
    narrow = beat if metre.compound else min(beat, QUARTER)
    wide = {(2, 4): bar, (3, 4): bar, (4, 4): bar // 2}.get(metre, beat)
    if metre.numerator == 3 and beat < QUARTER:
        narrow = wide = bar
    elif beat < QUARTER and not metre.compound:
        narrow = wide = 2 * beat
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
            beams = (kinds[2 * (level < before) + (level < after)] for level in range(own))
            beamed.append(symbol._replace(beams=tuple(beams)) if len(run) > 1 else symbol)
    return beamed
