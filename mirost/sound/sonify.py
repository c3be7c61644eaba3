"""Notes as sound, to be heard against the recording that they came from."""

from __future__ import annotations

import functools
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from mirost.core.data import Signal
from mirost.notes import Notes, midi_to_hz
from mirost.sound.files import sound_output

RATE = 44_100

_PARTIALS = (1, 0.45, 0.25, 0.12, 0.06)
_ATTACK, _DECAY, _RELEASE = 0.004, 0.25, 0.03  # seconds
_SUSTAIN = 0.35  # a note does not die away, so that its end can be heard
_TABLE = 1 << 14  # samples of one period


def sonify(notes: Notes, signal: Signal, path: Path, inputs: Iterable[Path] = ()) -> None:
    """Write the recording on the left and the notes on the right, equally loud."""
    energy, peak, length = 0.0, 0.0, 0
    for piece in signal.read(RATE):
        energy, length = energy + float(np.vdot(piece, piece)), length + len(piece)
        peak = max(peak, np.abs(piece).max(initial=0))
    gain = 1 / max(1, peak)
    # Notes of different pitches add in energy, so theirs is known before they are played.
    held = (notes.offset - notes.onset) * RATE
    squares = _SUSTAIN**2 * held + 0.7 * _DECAY * RATE * -np.expm1(-held / (0.7 * _DECAY * RATE))
    played = np.sum(_amplitudes(notes) ** 2 * squares) * np.sum(np.square(_PARTIALS)) / 2
    balance = gain * np.sqrt(energy / played) if played else 0
    with sound_output(path, RATE, 2, length / RATE, inputs) as append:
        first = round(signal.start * RATE)
        for piece in signal.read(RATE):
            tones = np.tanh(balance * play(notes, first, len(piece)))
            append(np.column_stack([gain * piece, tones]))
            first += len(piece)


def play(notes: Notes, first: int, count: int) -> np.ndarray:
    """`count` samples of the notes, from the sample `first` on."""
    sound = np.zeros(count, np.float32)
    starts = np.rint(notes.onset * RATE).astype(int) - first
    ends = np.rint((notes.offset + _RELEASE) * RATE).astype(int) - first
    amplitudes = _amplitudes(notes)
    for n in np.flatnonzero((starts < count) & (ends > 0)):
        span = slice(max(starts[n], 0), min(ends[n], count))
        age = np.arange(span.start - starts[n], span.stop - starts[n])
        hertz = float(midi_to_hz(notes.midi[n]))
        phase = (age * (hertz * _TABLE / RATE)).astype(int) & (_TABLE - 1)
        time, length = age.astype(np.float32) / RATE, float(ends[n] - starts[n]) / RATE
        envelope = _SUSTAIN + (1 - _SUSTAIN) * np.exp(time / -_DECAY)
        envelope *= np.minimum(time / _ATTACK, (length - time) / _RELEASE).clip(0, 1)
        period = _period(min(len(_PARTIALS), int(RATE / 2 / hertz)))
        sound[span] += float(amplitudes[n]) * envelope * period[phase]
    return sound


def _amplitudes(notes: Notes) -> np.ndarray:
    return (notes.velocity / 127) ** 2


@functools.cache
def _period(partials: int) -> np.ndarray:
    turns = np.outer(np.arange(1, partials + 1), np.arange(_TABLE) / _TABLE)
    return (_PARTIALS[:partials] @ np.sin(2 * np.pi * turns)).astype(np.float32)
