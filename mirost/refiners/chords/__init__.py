"""The refiner that names the chords."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from pathlib import Path
from typing import ClassVar, Literal

import numpy as np

from mirost.core.options import StageOption, checked_options, ready_stage
from mirost.core.refining import Context
from mirost.errors import MirostError
from mirost.model.file import Model
from mirost.notes import Notes
from mirost.notes.beats import Beats
from mirost.notes.chords import Chords
from mirost.notes.parts import pitched
from mirost.notes.pedal import sustained
from mirost.refiners.chords import vocabulary
from mirost.refiners.chords.evidence import from_notes, from_sound
from mirost.refiners.chords.fit import by_network, by_transport, pitch_class_cost
from mirost.refiners.chords.naming import as_triads, label
from mirost.refiners.chords.search import best_path, with_key, with_repeats
from mirost.refiners.probabilities import onset_activations

MOST_BEATS = 100_000

# All are in the unit of the network's logarithms, for a beat of half a second.
_TRANSPORT, _NETWORK = 12.0, 0.8  # the weight of each one's fit
_TRANSPORT_ALONE = 16.0
_CHANGE = 3.4  # the price of a new chord,
_ON_THE_BAR, _ON_THE_HALF = 0.5, 0.75  # and the shares of it that are due on strong beats
_NO_CHORD = 2.0  # by how much the network must prefer "no chord" to all chords together

_CAUTION = 1.5  # overtones and echoes pass for sevenths, so sound needs more proof than notes do
_SILENT = 0.15  # of one key, in a beat with no chord


@checked_options
class FindChords:
    """Name the chords, unless the notes have them. They change on beats; put `beats` before it.

    Options:
        triads: Name only plain triads, with no sevenths, suspensions or inversions.
        cost: A cost stage, as its name or with options: the price of carrying a pitch class to a
            chord's tone. Both are given as semitones above C. By default a move costs 1, or 0.7 if
            the pitch lies a fifth above the tone and may be its overtone.
        model: A file that `mirost train --task chords` wrote. With null, or for notes without
            their sound, transport decides alone.
    """

    takes = Notes
    needs = ("piece", "spectra", "activations")
    builds: ClassVar[Mapping[str, str]] = {"cost": "cost"}

    def __init__(
        self,
        *,
        triads: bool = False,
        cost: StageOption = None,
        model: Literal["chords"] | Path | None = "chords",
    ) -> None:
        self.triads, self.cost = triads, ready_stage(cost) or pitch_class_cost
        self._model = None if model is None else Model.load(model, "chords")

    def __call__(self, notes: Notes, context: Context = Context()) -> Notes:
        chords = self._find(notes, context) if notes.chords is None else notes.chords
        return notes.replace(chords=as_triads(chords) if self.triads else chords)

    def _find(self, notes: Notes, context: Context) -> Chords:
        start, end = _span(notes, context)
        if end <= start:
            return Chords()
        edges, strength = _beats(notes.beats or Beats.steady(120, start, end), start, end)
        played = from_notes(sustained(pitched(notes)), edges)
        blocks = onset_activations(context)
        heard = None if blocks is None else from_sound(context.spectra(), blocks, edges)
        sounding = played if heard is None else heard.sounding(played.bass)
        carried = by_transport(sounding, self.cost, caution=1 if heard is None else _CAUTION)
        if heard is None or self._model is None:
            fit = _TRANSPORT_ALONE * carried
            is_silent = played.keys.sum(axis=0) < _SILENT
            no_chord = np.where(is_silent, _CHANGE / 2, -10 * _CHANGE)
        else:
            odds = by_network(self._model, heard.channels())
            fit = _TRANSPORT * carried + _NETWORK * _triads_with_their_sevenths(odds[:, :-1])
            no_chord = odds[:, -1] - np.logaddexp.reduce(odds[:, :-1], axis=1) - _NO_CHORD
        fit = with_key(with_repeats(fit - fit.max(axis=1, keepdims=True)))
        if self.triads:
            fit[:, ~np.isin(vocabulary.QUALITY, [*vocabulary.TRIADS, *vocabulary.TRIAD_OF])] = -1e3
        fit = np.column_stack([fit - fit.max(axis=1, keepdims=True), no_chord])
        path = best_path(fit * 2 * np.diff(edges)[:, None], _CHANGE * strength)
        firsts = [0, *np.flatnonzero(np.diff(path)) + 1]
        labels = [
            label(int(path[first]), played.bass[:, first:stop], notes.key)
            for first, stop in itertools.pairwise([*firsts, len(path)])
        ]
        return Chords.from_changes(edges[firsts].round(4).tolist(), labels, round(end, 4))


def _span(notes: Notes, context: Context) -> tuple[float, float]:
    """The seconds from where to where there is sound, or else notes."""
    last = float(notes.offset.max(initial=0))
    if (signal := context.signal) is None:
        return 0.0, last
    return signal.start, max(signal.start + (signal.duration or 0), last)


def _beats(beats: Beats, start: float, end: float) -> tuple[np.ndarray, np.ndarray]:
    """The edges of all beats from start to end, and the share of a change's price at each."""
    first, last = beats.to_quarters([start, end])
    if (last - first) / beats.metre.beat_length > MOST_BEATS:
        raise MirostError(
            f"Chords are found in at most {MOST_BEATS:,} beats; give a shorter piece."
        )
    positions, shares = [], []
    for position, metre in beats.bars(first, last):
        # A long beat, as in 2/2, may hold two chords.
        count = metre.beats * (2 if metre.denominator <= 2 else 1)
        positions += (position + metre.bar_length * np.arange(count) / count).tolist()
        shares += [_ON_THE_BAR, *(_ON_THE_HALF if 2 * n == count else 1 for n in range(1, count))]
    times = beats.to_seconds(positions)
    inside = (times > start + 0.1) & (times < end - 0.1)
    return np.r_[start, times[inside], end], np.r_[0, np.array(shares)[inside]]


def _triads_with_their_sevenths(odds: np.ndarray) -> np.ndarray:
    """A chart that names the triad is not wrong where the seventh is played."""
    odds = odds.copy()
    for seventh, triad in vocabulary.TRIAD_OF.items():
        own, larger = odds[:, vocabulary.rows_of(triad)], odds[:, vocabulary.rows_of(seventh)]
        own[:] = np.logaddexp(own, larger)
    return odds
