"""Asking the networks about a whole piece, one passage at a time."""

from __future__ import annotations

import numpy as np

from mirost.model.beats import shipped
from mirost.notes.beats import Metre
from mirost.refiners.beats.events import Events
from mirost.refiners.beats.features import describe
from mirost.refiners.beats.network import HEADS, Answers, run, with_metre

_LENGTH, _HOP = 176, 100  # events in a passage, and from one passage to the next
_AT_ONCE = 16  # passages


def listen(events: Events, period: np.ndarray | None, metre: Metre | None) -> Answers:
    """The probability of each answer at each event, given the hints of a period and a metre."""
    length = min(_LENGTH, len(events))
    spare = len(events) - length
    starts = np.linspace(0, spare, -(-spare // _HOP) + 1).astype(int).tolist()
    # An event counts most in the passage where it has the most music on both sides.
    taper = np.hanning(length + 2)[1:-1, None] + 1e-3
    sums = {name: np.zeros((len(events), size), np.float32) for name, size in HEADS.items()}
    for first in range(0, len(starts), _AT_ONCE):
        spans = [slice(start, start + length) for start in starts[first : first + _AT_ONCE]]
        described = (describe(events[at], None if period is None else period[at]) for at in spans)
        features = np.stack([with_metre(one, metre) for one in described], axis=1)
        opinions = [run(network, features) for network in shipped().networks]
        for name in HEADS:
            agreed = np.exp(np.mean([opinion[name] for opinion in opinions], axis=0))
            agreed /= agreed.sum(axis=2, keepdims=True)
            for n, span in enumerate(spans):
                sums[name][span] += taper * agreed[:, n]
    return {name: one / one.sum(axis=1, keepdims=True) for name, one in sums.items()}
