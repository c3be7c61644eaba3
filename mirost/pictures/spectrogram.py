"""Spectra as levels on the piano roll's axis, to lie under the notes."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mirost.core.data import Spectra
from mirost.errors import RecipeError
from mirost.notes import midi_to_hz

LOWEST, HIGHEST, ROWS_PER_NOTE = 21, 118, 3
# From silence to the loudest partial.
COLOURS = ("#0d1120", "#141b3a", "#1f2f66", "#2c4f9b", "#4583c9", "#8cc3ea")

_RANGE = 55  # dB


class Spectrogram(NamedTuple):
    """Rows x columns of `levels` from 0 to 255. Column n is centred on `start` + n `step` seconds.

    The rows divide the notes from `LOWEST` to `HIGHEST` evenly.
    """

    levels: np.ndarray
    start: float
    step: float


def spectrogram(blocks: Iterator[Spectra], columns: int) -> Spectrogram:
    """At most twice so many `columns`: where several values share a cell, the largest shows."""
    first = next(blocks)
    if first.unit != "Hz" or first.times is None:
        raise RecipeError("A piano roll needs spectra in Hz with times; use a recipe for sound.")
    steps = np.arange((HIGHEST - LOWEST + 1) * ROWS_PER_NOTE + 1)
    edges = midi_to_hz(LOWEST - 0.5 + steps / ROWS_PER_NOTE)
    # A row takes the bins from the one nearest to its centre up to the next row's.
    centres = edges * 2 ** (1 / (24 * ROWS_PER_NOTE))
    starts = np.searchsorted((first.axis[1:] + first.axis[:-1]) / 2, centres)
    covered = (edges[1:] > first.axis[0]) & (edges[:-1] < first.axis[-1])
    cells, pooled, done = np.zeros((len(covered), 2 * columns), np.float32), 1, 0
    for block in itertools.chain([first], blocks):
        while done + len(block) > 2 * columns * pooled:
            cells[:, :columns] = np.maximum(cells[:, ::2], cells[:, 1::2])
            cells[:, columns:], pooled = 0, 2 * pooled
        rows = np.maximum.reduceat(block.values, starts)[:-1]
        places, firsts = np.unique((done + np.arange(len(block))) // pooled, return_index=True)
        cells[:, places] = np.maximum(cells[:, places], np.maximum.reduceat(rows, firsts, axis=1))
        done += len(block)
    cells = cells[:, : -(-done // pooled)] * covered[:, None]
    decibels = 20 * np.log10(cells / (cells.max() or 1) + 1e-9)
    step = first.attributes.get("step") or float(np.ptp(first.times)) / max(len(first) - 1, 1)
    levels = (255 * (1 + decibels / _RANGE)).clip(0, 255).astype(np.uint8)
    return Spectrogram(levels, float(first.times[0] + step * (pooled - 1) / 2), step * pooled)
