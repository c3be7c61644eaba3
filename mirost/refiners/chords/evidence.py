"""What sounds in each beat, by pitch class: from the notes, the activations and the spectrum."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mirost.core.data import Activations, Spectra
from mirost.notes import Notes, midi_to_hz
from mirost.notes.frames import target_pitches

CHANNELS = 13  # of `Heard.channels`

_MIDI = np.arange(21, 109)
_FOLD = (np.arange(12)[:, None] == _MIDI % 12).astype(np.float32)  # pitch classes x keys
_THIRDS = midi_to_hz(21 + (np.arange(3 * len(_MIDI)) - 1) / 3)  # three bins for each key
_LEAD = 0.02  # seconds by which a frame hears a chord before its time
_AROUND = 12  # beats on each side that stand for the key


class Sounding(NamedTuple):
    """Keys x beats: how much each key of a piano sounds, and how much as the `bass`."""

    keys: np.ndarray
    bass: np.ndarray

    def chroma(self) -> np.ndarray:
        """Pitch classes x beats, mostly from the middle of the range, where chords are played."""
        return (_FOLD * np.exp(-0.5 * ((_MIDI - 58) / 14) ** 2)) @ self.keys

    def bass_shares(self) -> np.ndarray:
        """Pitch classes x beats: each one's share of the bass and the lowest keys."""
        low = _FOLD @ self.bass + (_FOLD / (1 + np.exp((_MIDI - 50) / 3))) @ self.keys**2
        return low / (low.sum(axis=0) + 0.1)


class Heard(NamedTuple):
    """Keys x beats: the activations' square root, and the spectrum's `peaks`."""

    activations: np.ndarray
    peaks: np.ndarray

    def channels(self) -> np.ndarray:
        """Beats x `CHANNELS` x pitch classes, for the network: each octave, and the passage."""
        octaves = [_octave(centre) @ self.activations for centre in (36, 48, 60, 72, 84)]
        octaves += [_octave(centre) @ self.peaks for centre in (36, 48, 60, 72, 84, 96)]
        passage = [_running_mean(_FOLD @ one, _AROUND, axis=1) / 2 for one in self]
        return np.stack(octaves + passage).transpose(2, 0, 1).astype(np.float32)

    def sounding(self, bass: np.ndarray) -> Sounding:
        """Both together. A transcriber misses what is distorted, and the spectrum does not."""
        return Sounding(self.activations + self.peaks, bass)


def from_notes(notes: Notes, edges: np.ndarray) -> Sounding:
    """For the beats between `edges`. The bass is a part of that name, and the lowest key."""
    notes = notes[np.isin(notes.midi, _MIDI)]
    part = np.full(len(notes), "") if notes.part is None else notes.part
    tune = _roll(notes[part == "voice"], edges)
    keys = np.sqrt(_roll(notes[part != "voice"], edges)) + 0.3 * tune
    is_lowest = (keys > 0.5) & (np.cumsum(keys > 0.5, axis=0) == 1) & (_MIDI < 62)[:, None]
    return Sounding(keys, np.maximum(_roll(notes[part == "bass"], edges), 0.5 * is_lowest))


def from_sound(
    spectra: Iterable[Spectra], activations: Iterable[Activations], edges: np.ndarray
) -> Heard:
    """For the beats between `edges`, from spectra in Hz and activations between 0 and 1."""
    keys, thirds = _Means(len(_MIDI), edges), _Means(len(_THIRDS), edges)
    for block in activations:
        rows = np.zeros((128, len(block)), np.float32)
        rows[target_pitches(block).clip(0, 127)] = np.sqrt(block.values.clip(0, 1))
        keys.add(rows[_MIDI], block.times)
    for one in spectra:
        nearest = np.searchsorted((one.axis[1:] + one.axis[:-1]) / 2, _THIRDS)
        thirds.add(np.sqrt(one.values[nearest].clip(0)), one.times)
    return Heard(keys.means(), _peaks(thirds.means()))


class _Means:
    """The mean of the frames in each beat, gathered as the blocks go by."""

    def __init__(self, rows: int, edges: np.ndarray) -> None:
        self._edges = edges
        self._sums, self._counts = np.zeros((rows, len(edges) - 1)), np.zeros(len(edges) - 1)

    def add(self, values: np.ndarray, times: np.ndarray | None) -> None:
        assert times is not None
        beat = np.searchsorted(self._edges[1:-1], times + _LEAD, side="right")
        beats, firsts, counts = np.unique(beat, return_index=True, return_counts=True)
        self._sums[:, beats] += np.add.reduceat(values, firsts, axis=1)
        self._counts[beats] += counts

    def means(self) -> np.ndarray:
        return self._sums / self._counts.clip(1)


def _peaks(thirds: np.ndarray) -> np.ndarray:
    """What stands above its neighbours, at the recording's own tuning and whatever its level."""
    level = thirds[20:220].mean(axis=0)
    thirds = thirds / (np.maximum(level, 0.3 * np.quantile(level, 0.8)) + 1e-9)
    above = (thirds - _running_mean(thirds, 6, axis=0)).clip(0).reshape(len(_MIDI), 3, -1)
    offsets = np.array([-1, 0, 1]) / 3  # of each key's three bins, in semitones
    tuning = np.angle(above[20:].sum(axis=(0, 2)) @ np.exp(2j * np.pi * offsets)) / (2 * np.pi)
    weights = (1 - 2 * np.abs(offsets - tuning)).clip(0)
    return np.sqrt(np.einsum("kob,o->kb", above, weights / weights.sum()))


def _roll(notes: Notes, edges: np.ndarray) -> np.ndarray:
    """Keys x beats: the share of each beat for which each key is down."""
    roll = np.zeros((len(_MIDI), len(edges) - 1))
    for midi in np.unique(notes.midi):
        own = notes.midi == midi
        held = _time_since(notes.onset[own], edges) - _time_since(np.sort(notes.offset[own]), edges)
        roll[midi - _MIDI[0]] = np.diff(held) / np.diff(edges)
    return roll.clip(0, 1)


def _time_since(events: np.ndarray, times: np.ndarray) -> np.ndarray:
    """For each time, the sum of the seconds since each earlier one of the ascending events."""
    earlier = np.searchsorted(events, times)
    return earlier * times - np.append(0, np.cumsum(events))[earlier]


def _octave(centre: int) -> np.ndarray:
    return _FOLD * (1 - np.abs(_MIDI - centre) / 12).clip(0)


def _running_mean(values: np.ndarray, reach: int, axis: int) -> np.ndarray:
    values = np.moveaxis(values, axis, 0)
    sums = np.concatenate([np.zeros_like(values[:1]), np.cumsum(values, axis=0)])
    index = np.arange(len(values))
    first, end = (index - reach).clip(0), (index + reach + 1).clip(max=len(values))
    return np.moveaxis((sums[end] - sums[first]) / (end - first)[:, None], 0, axis)
