"""Asking a model which staff of a keyboard's score each note belongs on."""

from __future__ import annotations

import numpy as np

from mirost.model.file import Model

_TOGETHER = 0.04  # seconds between two notes of a chord
_REACH, _STRETCH = 14, 0.7  # a hand's semitones, and the log odds against each further one
_NEIGHBOURS = (1, 3, 8)  # chords


def on_lower_staff(
    model: Model, onset: np.ndarray, offset: np.ndarray, midi: np.ndarray
) -> np.ndarray:
    """Whether each note is the left hand's. Onsets rise; within a chord the hands do not cross."""
    order, chord, inputs = describe(onset, offset, midi)
    lower, cuts = np.empty(len(order), bool), np.flatnonzero(np.diff(chord)) + 1
    log_odds = model.run(notes=inputs)
    for notes, odds in zip(np.split(order, cuts), np.split(log_odds, cuts), strict=True):
        pitches = midi[notes]
        spans = np.array([[0, *(pitches - pitches[0])], [*(pitches[-1] - pitches), 0]])
        strain = _STRETCH * np.maximum(spans - _REACH, 0).sum(axis=0)
        lower[notes] = np.arange(len(notes)) < np.argmax(np.append(0, odds.cumsum()) - strain)
    return lower


def describe(
    onset: np.ndarray, offset: np.ndarray, midi: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The order in which the network reads the notes, and in that order their chords and inputs."""
    chord = np.cumsum(np.diff(onset, prepend=onset[0]) > _TOGETHER)
    first = np.flatnonzero(np.diff(chord, prepend=-1))
    order = np.lexsort((midi, chord))
    start, offset, midi = onset[first][chord], offset[order], midi[order].astype(float)
    lowest, highest = np.minimum.reduceat(midi, first), np.maximum.reduceat(midi, first)
    step = np.diff(midi, prepend=midi[0])

    marks = [np.full(len(midi), 60.0), midi - step, lowest[chord], highest[chord]]
    marks += _still_sounding(start, offset, midi)
    for count in _NEIGHBOURS:
        for edge, extreme in ((lowest, np.min), (highest, np.max)):
            windows = np.lib.stride_tricks.sliding_window_view(np.pad(edge, count, "edge"), count)
            reach = extreme(windows, axis=1)
            marks += [reach[chord], reach[chord + count + 1]]
    intervals = np.clip((midi - np.array(marks)) / 12, -3, 3)

    wait = np.diff(start, prepend=start[0] - 1)
    length = (offset - start).clip(0.02, 4)
    same_chord = wait == 0
    others = [
        same_chord,
        np.log1p(10 * wait.clip(max=4)),
        np.log1p(10 * length),
        same_chord * np.abs(np.diff(np.log(length), prepend=0)),
        np.abs(step) == 12,
        np.abs(step) <= 2,
    ]
    return order, chord, np.vstack([intervals, others]).T.astype(np.float32)


def _still_sounding(start: np.ndarray, offset: np.ndarray, midi: np.ndarray) -> list[np.ndarray]:
    """The lowest and highest of each note and the earlier ones that are held as it starts."""
    lowest, highest = midi.copy(), midi.copy()
    for pitch in np.unique(midi):
        own = midi == pitch
        last = np.searchsorted(start[own], start) - 1
        held = (last >= 0) & (offset[own][last] > start + _TOGETHER)
        lowest[held], highest[held] = lowest[held].clip(max=pitch), highest[held].clip(min=pitch)
    return [lowest, highest]
