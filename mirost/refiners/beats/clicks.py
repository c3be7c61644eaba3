"""Passages whose notes keep to one grid, as when someone plays to a click.

The networks take a soloist's syncopations for rubato. Such a grid shows that they are none.
"""

from __future__ import annotations

import itertools

import numpy as np

from mirost.refiners.beats.events import Events

_PASSAGE = 24.0  # seconds
_FEWEST = 40  # events with notes in a passage; fewer fit some grid by chance
_STEPS = 2.0, 10.0  # the fewest and the most steps that a grid has in a second
_COHERENT = 0.65  # 1 is for notes that are all exactly on the grid, and rubato has about 0.35
_RATE, _SIZE = 100, 2**14  # frames a second, and in the Fourier transform


def keeps_to_a_grid(events: Events) -> np.ndarray:
    """For each event, whether its passage does."""
    start, end = events.time[0], events.time[-1] + 1 / _RATE
    edges = np.linspace(start, end, 1 + max(1, round((end - start) / _PASSAGE)))
    found = np.zeros(len(events), bool)
    for span in itertools.starmap(slice, itertools.pairwise(events.time.searchsorted(edges))):
        passage = events[span]
        if len(np.unique(passage.owner)) >= _FEWEST:
            found[span] = _coherence(passage.notes[:, 0]) > _COHERENT
    return found


def _coherence(onsets: np.ndarray) -> float:
    """How well the onsets agree in their phase, on the grid that suits them best."""
    counts = np.bincount(np.rint((onsets - onsets.min()) * _RATE).astype(int))
    steps = np.fft.rfftfreq(_SIZE, 1 / _RATE)
    sums = np.abs(np.fft.rfft(counts, _SIZE))[(steps > _STEPS[0]) & (steps < _STEPS[1])]
    return float(sums.max() / len(onsets))
