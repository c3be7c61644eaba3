"""What the network is told of each event in a passage. Nothing depends on key or on gain."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mirost.refiners.beats.events import Events
from mirost.refiners.beats.smoothing import bell, running_mean, soft_classes

_LONGEST = 4.0  # seconds; a longer note or rest says no more
_RATE = 25  # frames a second, for the pulses
_PULSES = 0.16 * 2 ** (np.arange(30) / 6)  # their periods, in seconds
_LAGS = np.array([1, 2, 3, 4, 6, 8, 12, 16])  # events after which a figure may repeat
_SPANS = np.array([0.25, 0.5, 1.0, 2.0])  # seconds over which harmonies are compared
_MAJOR = np.array([np.roll([1.2, 0, 1, 0, 1.1, 1, 0, 1.1, 0, 1, 0, 0.9], n) for n in range(12)])


class _Chords(NamedTuple):
    """Each event's notes in sum; 0 where it has none."""

    size: np.ndarray
    lowest: np.ndarray
    highest: np.ndarray
    loudest: np.ndarray
    lengths: np.ndarray  # of the longest, the lowest and the highest note
    roll: np.ndarray  # events x 132 keys: the length of each note


def describe(events: Events, period: np.ndarray | None = None) -> np.ndarray:
    """Events x features. `period` is a hint: about how long a beat lasts at each event."""
    gaps = np.diff(events.time).clip(0.02, _LONGEST)
    time = np.concatenate([[0], np.cumsum(gaps)])
    after, before = np.append(gaps, _LONGEST), np.append(_LONGEST, gaps)
    chords = _chords(events)
    drums = events.drums / (events.drums.max() + 1)
    harmony, change = _harmony(time, chords)
    texture, bass = _texture(events, chords, after)
    weight = np.sqrt(chords.roll.sum(axis=1))
    weight /= weight.mean() + 1e-3
    accent = weight + events.attacks.mean(axis=1) + drums @ [1, 1, 0.4, 0.5]
    depth = weight * bass + change + 0.5 * events.attacks[:, 0] + drums[:, 0]
    pulses = _pulses(time, accent), _pulses(time, depth)
    columns = [
        _timing(before, after),
        texture,
        harmony,
        _figures(chords, after),
        2 * drums,
        events.attacks,
        *(pulse.real for pulse in pulses),
        running_mean(np.abs(pulses[0]), 12),
        _hinted(period, after, pulses),
    ]
    return np.column_stack(columns).astype(np.float32)


def _chords(events: Events) -> _Chords:
    onset, offset, midi, velocity = events.notes.T
    rows = np.arange(len(events))
    roll, loudest = np.zeros((len(events), 132), np.float32), np.zeros(len(events))
    roll[events.owner, midi.astype(int)] = (offset - onset).clip(0.03, _LONGEST)
    if len(velocity):
        np.maximum.at(
            loudest, events.owner, 3 + (velocity - velocity.mean()) / (velocity.std() + 3)
        )
    struck = roll > 0
    count = struck.sum(axis=1)
    lowest, highest = struck.argmax(axis=1), (131 - struck[:, ::-1].argmax(axis=1)) * (count > 0)
    lengths = np.column_stack([roll.max(axis=1), roll[rows, lowest], roll[rows, highest]])
    return _Chords(count, lowest, highest, loudest, lengths, roll)


def _timing(before: np.ndarray, after: np.ndarray) -> np.ndarray:
    last, following = np.log2(before), np.log2(after)
    local = following - running_mean(following, 8)
    return np.column_stack(
        [
            soft_classes(2 * (following + 4), 13),
            soft_classes(2 * (following - last) + 4, 9),
            (last + 2) / 2,
            (following + 2) / 2,
            np.tanh(4 * (following - last)),
            local,
        ]
    )


def _texture(events: Events, chords: _Chords, after: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Size, register, loudness and length; and, apart, how far each event is the bass."""
    pitched, size = chords.size > 0, len(events)
    share = running_mean(pitched, 6) + 1e-6
    usual = running_mean(np.column_stack([chords.lowest, chords.highest, chords.loudest]), 6)
    low, high, loud = ([chords.lowest, chords.highest, chords.loudest] - usual.T / share) * pitched
    ends = np.searchsorted(events.time, events.notes[:, 1] - 0.06).clip(events.owner + 1)
    released = np.bincount(ends, minlength=size + 1)[:size]
    held = np.cumsum(np.bincount(events.owner + 1, minlength=size + 1)[:size] - released)
    lengths = np.log2(chords.lengths + 0.03)
    registers = np.sqrt(chords.roll[:, 24:108].reshape(size, 7, 12).sum(axis=2))
    columns = [
        soft_classes(chords.size, 6),
        np.column_stack([chords.lowest - 55, chords.highest - 70]) / 12 * pitched[:, None],
        low / 8,
        high / 8,
        2 * loud,
        (chords.loudest - 3) * pitched,
        np.log1p(held),
        np.log1p(released),
        (lengths + 2) / 2 * pitched[:, None],
        (lengths - np.log2(after)[:, None]) / 2 * pitched[:, None],
        2 * registers,
    ]
    return np.column_stack(columns), np.clip(-low / 10, 0, 1.5)


def _harmony(time: np.ndarray, chords: _Chords) -> tuple[np.ndarray, np.ndarray]:
    """Degrees of the scale and changes of harmony; and, apart, the mean change."""
    chroma = np.sqrt(chords.roll).reshape(len(time), 11, 12).sum(axis=1)
    tonic = (_MAJOR @ chroma.sum(axis=0)).argmax()
    bass = ((chords.lowest - tonic)[:, None] % 12 == np.arange(12)) & (chords.size > 0)[:, None]
    sums = np.cumsum(np.vstack([np.zeros(12), chroma]), axis=0)
    spans = _SPANS[:, None] - 0.03
    past = sums[:-1] - sums[np.searchsorted(time, time - spans - 0.06)]
    coming = sums[np.searchsorted(time, time + spans)] - sums[:-1]
    norms = np.sqrt((past**2).sum(axis=2) * (coming**2).sum(axis=2))
    change = ((norms - (past * coming).sum(axis=2)) / (norms + 0.01)).T
    local = change - running_mean(change, 8)
    columns = [1.5 * np.roll(chroma, -tonic, axis=1), bass, change, 4 * local]
    return np.column_stack(columns), change.mean(axis=1)


def _figures(chords: _Chords, after: np.ndarray) -> np.ndarray:
    """The steps of the outer voices, and how like each event is to earlier ones."""
    rows = np.arange(len(after))
    earlier = (rows[:, None] - _LAGS).clip(0)
    last_pitched = np.maximum.accumulate(rows * (chords.size > 0))
    outer = np.column_stack([chords.lowest, chords.highest])[last_pitched]
    steps = outer - outer[earlier[:, 0]]
    shape = np.column_stack([np.tanh(steps / 3), np.log1p(chords.size), 1.5 * np.log(after)])
    likeness = np.exp(-np.abs(shape[:, None] - shape[earlier]).sum(axis=2))
    usual = running_mean(likeness, 8)
    return np.column_stack(
        [
            np.tanh(steps / 3),
            np.tanh(steps / 12),
            outer[:, :1] == outer[earlier, 0],
            likeness,
            5 * (usual - usual.mean(axis=1, keepdims=True)),
        ]
    )


def _pulses(time: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """A wavelet transform at the events: its real part says who is in step with each pulse."""
    frame, late = np.divmod(time * _RATE, 1)
    frame = frame.astype(int)
    size = 256 * (frame[-1] // 256 + 2)
    train = np.bincount(frame, weight * (1 - late), size) + np.bincount(
        frame + 1, weight * late, size
    )
    ratio = (_PULSES[:, None] * np.fft.rfftfreq(size, 1 / _RATE)).astype(np.float32)
    filters = bell((ratio - 1) / 0.085)
    waves = np.fft.ifft(np.fft.rfft(train).astype(np.complex64) * filters, size)
    at_events = waves[:, frame].T * np.exp(2j * np.pi / _RATE * late[:, None] / _PULSES)
    # Slow pulses average over more events, which would leave them faint.
    at_events *= _PULSES**0.4
    return 0.6 * at_events / (np.sqrt(np.mean(np.abs(at_events) ** 2)) + 1e-6)


def _hinted(
    period: np.ndarray | None, after: np.ndarray, pulses: tuple[np.ndarray, ...]
) -> np.ndarray:
    """The gaps in beats, and the pulses at a beat's multiples; zeros without a hint."""
    if period is None:
        return np.zeros((len(after), 40))
    multiples = period[:, None] * [1 / 3, 1 / 2, 1, 2, 3, 4]
    nearest = np.rint(6 * np.log2(multiples / _PULSES[0])).astype(int).clip(0, len(_PULSES) - 1)
    chosen = np.hstack([np.take_along_axis(pulse, nearest, axis=1) for pulse in pulses])
    in_beats = np.log2(after / period)
    columns = [np.ones(len(after)), np.log2(period) + 1, in_beats / 2]
    return np.column_stack(
        [*columns, soft_classes(2.5 * in_beats + 9.5, 13), chosen.real, chosen.imag]
    )
