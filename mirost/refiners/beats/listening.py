"""Asking the model about a whole piece, one passage at a time."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mirost.core.streams.threads import one_blas_thread, ordered_map
from mirost.model.file import Model
from mirost.notes.beats import Metre
from mirost.refiners.beats.clicks import keeps_to_a_grid
from mirost.refiners.beats.events import Events
from mirost.refiners.beats.features import describe
from mirost.refiners.beats.heads import HEADS, Answers, with_metre

_LENGTH, _HOP = 176, 100  # events in a passage, and from one passage to the next
_AT_ONCE = 4  # passages


@dataclass(frozen=True)
class Listener:
    """A model of beats, and the most threads that it may work on."""

    model: Model
    jobs: int = 1

    def __call__(self, events: Events, period: np.ndarray | None, metre: Metre | None) -> Answers:
        """The probability of each answer at each event, given the hints of a period and a metre."""
        length = min(_LENGTH, len(events))
        spare = len(events) - length
        starts = np.linspace(0, spare, -(-spare // _HOP) + 1).astype(int).tolist()
        spans = [slice(start, start + length) for start in starts]
        groups = [spans[first : first + _AT_ONCE] for first in range(0, len(spans), _AT_ONCE)]

        def ask(group: list[slice]) -> Answers:
            told = (describe(events[at], None if period is None else period[at]) for at in group)
            features = np.stack([with_metre(one, metre) for one in told], axis=1)
            return _probabilities(self.model.run(features=features))

        # An event counts most in the passage where it has the most music on both sides.
        taper = np.hanning(length + 2)[1:-1, None] + 1e-3
        sums = {name: np.zeros((len(events), size), np.float32) for name, size in HEADS.items()}
        with one_blas_thread():
            for group, answers in zip(groups, ordered_map(ask, groups, self.jobs), strict=True):
                for name in HEADS:
                    for passage, span in enumerate(group):
                        sums[name][span] += taper * answers[name][:, passage]
        sums["sway"][keeps_to_a_grid(events)] = np.arange(HEADS["sway"]) == 0  # surely the least
        return {name: one / one.sum(axis=1, keepdims=True) for name, one in sums.items()}


def _probabilities(logits: np.ndarray) -> Answers:
    """Each head's softmax, from events x passages x the logits of all heads."""
    heads = np.split(logits, np.cumsum(list(HEADS.values()))[:-1], axis=2)
    odds = (np.exp(one - one.max(axis=2, keepdims=True)) for one in heads)
    return {n: one / one.sum(axis=2, keepdims=True) for n, one in zip(HEADS, odds, strict=True)}
