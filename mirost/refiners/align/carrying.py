"""Optimal transport along time: each note of a score to a played one of its pitch, or to none."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator

import numpy as np

from mirost.core.problem import check_costs
from mirost.core.stages import Cost

UNMATCHED = -1

Chain = tuple[int, int, "Chain"] | None  # a pair, and the chain before it

_ROWS = 128  # of one cost matrix


def carry(
    due: np.ndarray,
    due_midi: np.ndarray,
    played: np.ndarray,
    played_midi: np.ndarray,
    cost: Cost,
    reach: float,
) -> np.ndarray:
    """For each note that is `due` at some time, the row of the `played` one, or `UNMATCHED`.

    The plan minimises the cost of all moves, plus a price for each note that is left out on either
    side. Leaving out two costs as much as a move by `reach` seconds, so no move is longer. On a
    line the best plan never crosses, which lets a small dynamic programme find it exactly.
    """
    partners = np.full(len(due), UNMATCHED)
    price = float(_costs(cost, np.zeros(1), np.array([-reach, reach])).max())
    for midi in np.intersect1d(due_midi, played_midi):
        sources, targets = np.flatnonzero(due_midi == midi), np.flatnonzero(played_midi == midi)
        sources = sources[np.argsort(due[sources], kind="stable")]
        pairs = _best_chain(_worthwhile(due[sources], played[targets], cost, reach, price))
        for source, target in pairs:
            partners[sources[source]] = targets[target]
    return partners


def _costs(cost: Cost, source: np.ndarray, target: np.ndarray) -> np.ndarray:
    return check_costs(cost(source, target), (len(source), len(target)), "The cost of aligning")


def _worthwhile(
    due: np.ndarray, played: np.ndarray, cost: Cost, reach: float, price: float
) -> Iterator[tuple[int, int, float]]:
    """Each pair that is cheaper than leaving both out, with what it saves. Both are in order."""
    for first in range(0, len(due), _ROWS):
        times = due[first : first + _ROWS]
        low, high = np.searchsorted(played, [times[0] - reach, times[-1] + reach])
        if low == high:
            continue
        costs = _costs(cost, times, played[low:high])
        is_near = np.abs(times[:, None] - played[low:high]) < reach
        rows, columns = np.nonzero(is_near & (costs < price))
        savings = min(price, 1e9) - costs[rows, columns]
        yield from zip(
            (first + rows).tolist(), (low + columns).tolist(), savings.tolist(), strict=True
        )


def _best_chain(pairs: Iterator[tuple[int, int, float]]) -> Iterator[tuple[int, int]]:
    """The pairs that rise on both sides and save the most together."""
    # The best chain for each last target, kept only if it beats all that end on earlier targets.
    ends: list[int] = [-1]
    totals: list[float] = [0.0]
    chains: list[Chain] = [None]
    for source, target, saving in sorted(pairs, key=lambda pair: (pair[0], -pair[1])):
        place = bisect_left(ends, target)
        total = totals[place - 1] + saving
        if place < len(ends) and ends[place] == target and totals[place] >= total:
            continue
        beaten = place
        while beaten < len(ends) and totals[beaten] <= total:
            beaten += 1
        ends[place:beaten], totals[place:beaten] = [target], [total]
        chains[place:beaten] = [(source, target, chains[place - 1])]
    chain = chains[-1]
    while chain:
        source, target, chain = chain
        yield source, target
