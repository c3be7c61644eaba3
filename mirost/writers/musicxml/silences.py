"""What the bars of a lone staff get where it has no notes: slashes under chords, or a long rest."""

from __future__ import annotations

import bisect
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from mirost.notes.harmony import NO_CHORD
from mirost.writers.musicxml.layout import Measure, Voices


class Silences(NamedTuple):
    """The indices of the bars with `slashes`, and the length of each long rest by its first bar."""

    slashes: Collection[int] = ()
    rests: Mapping[int, int] = {}

    @classmethod
    def find(
        cls,
        bars: Sequence[Measure],
        music: Sequence[Voices],
        chords: Mapping[int, str],
        breaks: Collection[int],
    ) -> Silences:
        """A long rest starts anew at each of the `breaks`, which are bars with a sign."""
        ticks, labels = list(chords), [NO_CHORD, *chords.values()]
        slashes, rests, first = set(), {}, None
        for index, bar in enumerate(bars):
            during = labels[
                bisect.bisect_right(ticks, bar.start) : bisect.bisect_left(ticks, bar.end) + 1
            ]
            is_empty = not music[index] and bar.shown == bar.start
            if is_empty and set(during) != {NO_CHORD}:
                slashes.add(index)
            if not is_empty or index in slashes:
                first = None
                continue
            first = index if first is None or index in breaks else first
            rests[first] = index - first + 1
        return cls(slashes, {start: count for start, count in rests.items() if count > 1})
