"""Which of a voice's notes are joined by beams."""

from __future__ import annotations

import itertools
from typing import NamedTuple

from mirost.notes.beats import Metre
from mirost.notes.ticks import QUARTER, ticks

_EIGHTH = QUARTER // 2


class Stem(NamedTuple):
    """A note or a rest, in ticks from the bar line. An eighth has one flag, and a sixteenth two."""

    start: int
    end: int
    flags: int
    rest: bool


def beams(stems: list[Stem], metre: Metre) -> list[tuple[str, ...]]:
    """For each stem of a bar, what each of its beams does, in MusicXML's words."""
    usual, wide = _group_lengths(metre)
    others = [stem for stem in stems if stem.rest or stem.end - stem.start != _EIGHTH]
    not_only_eighths = {tick // wide for stem in others for tick in (stem.start, stem.end - 1)}

    def group(stem: Stem) -> int | None:
        """The tick at which the stem's group starts, or None if it takes no beam."""
        length = usual if stem.start // wide in not_only_eighths else wide
        return stem.start - stem.start % length if stem.flags and not stem.rest else None

    found: list[tuple[str, ...]] = []
    for start, members in itertools.groupby(stems, group):
        flags = [stem.flags for stem in members]
        found += _joined(flags) if start is not None and len(flags) > 1 else [()] * len(flags)
    return found


def _group_lengths(metre: Metre) -> tuple[int, int]:
    """The ticks that one beam may span: as a rule a beat, and more if all are plain eighths."""
    bar, beat = ticks(metre.bar_length), ticks(metre.beat_length)
    if metre.numerator == 3 and beat < QUARTER:
        return bar, bar
    if metre.compound:
        return beat, beat
    if beat < QUARTER:
        return 2 * beat, 2 * beat
    return QUARTER, {(2, 4): bar, (3, 4): bar, (4, 4): bar // 2}.get(metre, beat)


def _joined(flags: list[int]) -> list[tuple[str, ...]]:
    """The beams of neighbours that have so many `flags` each."""
    found = []
    for before, own, after in zip([0, *flags], flags, [*flags[1:], 0], strict=False):
        hook = "backward hook" if before else "forward hook"  # a beam that reaches no neighbour
        kinds = {(True, True): "continue", (True, False): "end", (False, True): "begin"}
        sides = ((level < before, level < after) for level in range(own))
        found.append(tuple(kinds.get(joins, hook) for joins in sides))
    return found
