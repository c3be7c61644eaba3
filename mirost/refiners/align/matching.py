"""Matching the notes of one passage: transport and a new map of time, in turns."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mirost.core.stages import Cost
from mirost.notes import Notes
from mirost.refiners.align.carrying import UNMATCHED, carry
from mirost.refiners.align.evidence import Evidence
from mirost.refiners.align.passages import Passage
from mirost.refiners.align.settling import settle

_REACHES = (0.5, 0.3, 0.2)  # seconds that a note may move, as the map of time gets better
_LAST_REACH = 0.9  # for what is left over, such as a grace note or the end of a rolled chord
_FAINT_REACH = 0.12  # seconds around its time in which the activations may show a note
# Probabilities: of a start or a sound that clear the player, and of a start that gives the time.
_FAINT_START, _FAINT_SOUND, _SURE_START = 0.03, 0.1, 0.15


class Match(NamedTuple):
    """For each wanted note, the row of its played `partner`, its `onset`, and if it was `heard`.

    A note that only the activations show is heard, and has no partner.
    """

    passage: Passage
    partners: np.ndarray
    onsets: np.ndarray
    heard: np.ndarray


def match(
    passage: Passage,
    places: np.ndarray,
    midi: np.ndarray,
    played: Notes,
    cost: Cost,
    evidence: Evidence | None,
) -> Match:
    """Match the notes with these `places` and pitches. Two voices in unison share a played note."""
    keys, which = np.unique(np.column_stack([places, midi]), axis=0, return_inverse=True)
    places, midi = keys[:, 0], keys[:, 1].astype(int)
    for reach in _REACHES:
        partners = carry(_due(passage, places), midi, played.onset, played.midi, cost, reach)
        if (found := partners != UNMATCHED).any():
            passage = Passage.through(places[found], played.onset[partners[found]])

    spare = np.setdiff1d(np.arange(len(played)), partners)
    left = np.flatnonzero(~found)
    onsets, heard = passage.time_of(places), found.copy()
    late = carry(
        onsets[left], midi[left], played.onset[spare], played.midi[spare], cost, _LAST_REACH
    )
    if evidence is not None:
        starts, odds = evidence.start_near(midi[left], onsets[left], _FAINT_REACH)
        sounds = evidence.sounds(midi[left], onsets[left], 0.15) > _FAINT_SOUND
        heard[left] = sounds | (odds > _FAINT_START)
        onsets[left] = np.where(odds > _SURE_START, starts, onsets[left])
        late[heard[left]] = UNMATCHED
    partners[left[late != UNMATCHED]] = spare[late[late != UNMATCHED]]
    found = partners != UNMATCHED
    onsets[found] = played.onset[partners[found]]
    if evidence is not None and found.any():
        odds = evidence.start_near(midi, onsets, 0.04)[1]
        passage, onsets = settle(places, onsets, odds)
    return Match(passage, partners[which], onsets[which], (heard | found)[which])


def _due(passage: Passage, places: np.ndarray) -> np.ndarray:
    """When notes are expected. One wrong match must not hold its own place at the wrong time."""
    if len(passage.places) < 5:
        return passage.time_of(places)
    known, times = passage
    guesses = [times[2:-2]]
    for before, after in ((1, 3), (0, 4)):
        early, late = slice(before, len(known) - 4 + before), slice(after, len(known) - 4 + after)
        share = (known[2:-2] - known[early]) / (known[late] - known[early])
        guesses.append(times[early] + share * (times[late] - times[early]))
    steadied = np.r_[times[:2], np.median(guesses, axis=0), times[-2:]]
    return Passage(known, (times + steadied) / 2).time_of(places)
