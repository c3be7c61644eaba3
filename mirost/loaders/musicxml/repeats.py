"""The order in which a score's measures are played."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from mirost.loaders.musicxml.measures import Measure


def playing_order(measures: Sequence[Measure]) -> Iterator[int]:
    """Follow repeat signs, endings, da capo, dal segno and the coda.

    After a da capo or a dal segno, repeats are not taken again, and the last ending is played.
    """
    index, repeat_start, time_through, has_jumped = 0, 0, 1, False
    taken: Counter[int] = Counter()  # how often each repeat sign has sent the player back
    while index < len(measures):
        measure = measures[index]
        after_endings = index > 0 and measures[index - 1].endings and not measure.endings
        if index != repeat_start and (measure.opens_repeat or after_endings):
            repeat_start, time_through = index, 1
        if measure.endings and not _is_due(measures, index, None if has_jumped else time_through):
            index += 1
            continue
        yield index
        plays = max(measure.plays, len(measure.endings) + 1) if measure.plays else 0
        if not has_jumped and taken[index] + 1 < plays:
            taken[index] += 1
            index, time_through = repeat_start, time_through + 1
        elif has_jumped and "fine" in measure.jumps:
            return
        elif has_jumped and "tocoda" in measure.jumps:
            index = _find(measures, "coda", index + 1, otherwise=index + 1)
        elif not has_jumped and measure.jumps & {"dacapo", "dalsegno"}:
            has_jumped = True
            index = 0 if "dacapo" in measure.jumps else _find(measures, "segno", 0, otherwise=0)
        else:
            index += 1
            if measure.plays and not measure.endings:
                repeat_start, time_through = index, 1


def _is_due(measures: Sequence[Measure], index: int, time_through: int | None) -> bool:
    """Whether an ending is played this time through. None stands for the last time."""
    endings = measures[index].endings
    if time_through is not None:
        return time_through in endings
    while index < len(measures) and measures[index].endings == endings:
        index += 1
    return index == len(measures) or not measures[index].endings


def _find(measures: Sequence[Measure], sign: str, start: int, otherwise: int) -> int:
    marked = (n for n in range(start, len(measures)) if sign in measures[n].jumps)
    return next(marked, otherwise)
