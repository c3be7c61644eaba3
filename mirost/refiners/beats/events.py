"""Events: the moments at which something starts, be it a note, a chord, a drum or an attack.

The network steps from event to event and not from frame to frame, so a figure looks alike at any
tempo, and a silence costs nothing.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mirost.refiners.beats.accents import NO_ACCENTS
from mirost.refiners.beats.attacks import BANDS

DRUMS = 4
# For each General MIDI key: kick 0, snare or clap 1, hi-hat or ride 2, and anything else 3.
DRUM_OF_KEY = np.full(128, 3)
DRUM_OF_KEY[[35, 36]] = 0
DRUM_OF_KEY[[37, 38, 39, 40]] = 1
DRUM_OF_KEY[[22, 26, 42, 44, 46, 51, 53, 54, 59, 69, 70]] = 2

_TOGETHER = 0.036  # seconds between starts that belong to one event
_WIDEST = 0.09  # seconds from an event's first start to its last
_HARD = 1.05  # the strength of an attack that noise does not reach


@dataclass(frozen=True)
class Events:
    """Each event's ``time``, and what it is made of.

    ``notes`` has rows of onset, offset, MIDI number and velocity, and ``owner`` the event of each.
    ``drums`` and ``attacks`` hold a strength for each event and each kind of drum, or band.
    ``accents`` holds each event's chances of being a beat and a downbeat, by the sound alone.
    """

    time: np.ndarray
    notes: np.ndarray
    owner: np.ndarray
    drums: np.ndarray
    attacks: np.ndarray
    accents: np.ndarray

    @classmethod
    def gather(
        cls,
        notes: np.ndarray,
        drums: np.ndarray,
        attacks: np.ndarray,
        accents: np.ndarray = NO_ACCENTS,
    ) -> Events:
        """Group `notes` and `drums`, both rows as in ``notes``, with what the sound has.

        `attacks` are the rows of `find_attacks`, and `accents` those of `hear_accents`.
        """
        notes = notes[np.argsort(notes[:, 0], kind="stable")]
        starts = np.concatenate([notes[:, 0], drums[:, 0], attacks[:, 0]])
        owners = _group(starts)
        of_note, of_drum, of_attack = np.split(owners, [len(notes), len(notes) + len(drums)])
        time = np.bincount(owners, starts) / np.bincount(owners)
        struck, heard = np.zeros((len(time), DRUMS)), np.zeros((len(time), BANDS))
        np.maximum.at(struck, (of_drum, DRUM_OF_KEY[drums[:, 2].astype(int)]), drums[:, 3] + 30)
        np.maximum.at(heard, of_attack, attacks[:, 1:])
        chances = np.zeros((len(time), 2))
        if len(accents):
            odds = [np.interp(time, accents[:, 0], one) for one in accents[:, 1:].T]
            chances = 1 / (1 + np.exp(-np.column_stack(odds)))
        return cls(time, notes, of_note, struck, heard, chances)

    def without_hiss(self) -> Events:
        """From the first note, drum or hard attack to the last. Noise has faint attacks too."""
        is_music = self.drums.any(axis=1) | (self.attacks.mean(axis=1) > _HARD)
        is_music[self.owner] = True
        music = np.flatnonzero(is_music)
        return self[music[0] : music[-1] + 1] if len(music) else self

    def nearest(self, times: np.ndarray) -> np.ndarray:
        """The index of the event nearest to each of the times."""
        return np.asarray(np.rint(np.interp(times, self.time, np.arange(len(self)))), int)

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, span: slice) -> Events:
        start, stop, _ = span.indices(len(self))
        own = slice(*np.searchsorted(self.owner, [start, stop]))
        owner = self.owner[own] - start
        heard = self.drums[span], self.attacks[span], self.accents[span]
        return Events(self.time[span], self.notes[own], owner, *heard)


def _group(starts: np.ndarray) -> np.ndarray:
    """The number of each start's event."""
    order = np.argsort(starts, kind="stable")
    time = starts[order]
    apart = np.diff(time, prepend=-np.inf) > _TOGETHER
    # A fast run would chain into one event, so cut each chain into lengths.
    length = (time - np.maximum.accumulate(np.where(apart, time, -np.inf))) // _WIDEST
    owners = np.empty(len(starts), int)
    owners[order] = np.cumsum(apart | (np.diff(length, prepend=0) > 0)) - 1
    return owners
