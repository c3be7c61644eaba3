"""What betrays the pedal, frame by frame: in the notes, and in the sound between their partials."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np

from mirost.core.data import Signal, Spectra
from mirost.core.streams.blocks import frame
from mirost.notes import Notes
from mirost.notes.crowds import refuse_crowds

RATE, HOP = 16_000, 512
STEP = HOP / RATE
OF_SOUND = 66  # the first cues; they are zero for notes that came from a file

_SIZE, _BLOCK = 2048, 512
_EDGES = np.rint(np.geomspace(12, 810, 17) - 9).astype(int)  # bins, from 23 Hz to 6.3 kHz
_FORGETTING = 0.01  # of the level in a frame, in nepers
_DEPTH = 8.0  # nepers below the level, 70 dB, where silence begins
_REGISTERS = (0, 40, 50, 60, 70, 80, 90)
_HAND = 13  # semitones
_MOST_IN_A_BLOCK = 2000  # notes; each is compared with all the others


def find_cues(notes: Notes, signal: Signal | None) -> Iterator[Spectra]:
    """Blocks of cues, with their times. All are zero in silence."""
    refuse_crowds(notes, _MOST_IN_A_BLOCK, _BLOCK * STEP, "pedal")
    start = signal.start if signal else notes.onset.min(initial=np.inf)
    count = int((notes.offset.max(initial=0) - start) / STEP) + 2
    unheard = itertools.repeat(np.zeros((OF_SOUND, _BLOCK), np.float32), -(-count // _BLOCK))
    for block, heard in enumerate(_of_sound(signal) if signal else unheard):
        times = start + STEP * (block * _BLOCK + np.arange(heard.shape[1]))
        values = np.vstack([heard, _of_notes(notes, times)], dtype=np.float32)
        yield Spectra(values, np.arange(len(values)), "", times=times)


def _of_sound(signal: Signal) -> Iterator[np.ndarray]:
    """For each band: its peak, its floor, and how its bins rise and fall. Then the whole's."""
    window = np.hanning(_SIZE).astype(np.float32)
    level, past = -np.inf, None
    for frames in frame(signal.read(RATE), _SIZE, HOP, _SIZE // 2, _BLOCK):
        sizes = np.abs(np.fft.rfft(frames * window, norm="forward")[:, : _EDGES[-1]])
        slope = _FORGETTING * np.arange(1, len(frames) + 1)
        loudest = np.log(sizes[:, _EDGES[0] :].max(axis=1) + 1e-6)
        levels = np.maximum(np.maximum.accumulate(loudest + slope), level) - slope
        level = levels[-1]
        heights = np.log1p(sizes * np.exp(_DEPTH - levels[:, None]).astype(np.float32))
        joined = np.vstack([heights[[0, 0]] if past is None else past, heights])
        change, past = heights - joined[:-2], joined[-2:]
        means = [
            np.add.reduceat(one, _EDGES[:-1], axis=1) / np.diff(_EDGES)
            for one in (heights / 3, change.clip(0), (-change).clip(0) * joined[:-2] / 2)
        ]
        peaks = np.maximum.reduceat(heights, _EDGES[:-1], axis=1) / 3
        whole = [heights.max(axis=1) / 3, heights.mean(axis=1)]
        yield np.column_stack([peaks, *means, *whole]).T


def _of_notes(notes: Notes, times: np.ndarray) -> np.ndarray:
    """What starts, sounds and ends in each register, and what fingers alone would not hold."""
    near = (notes.onset < times[-1] + STEP) & (notes.offset > times[0] - STEP)
    onset, offset, midi = notes.onset[near, None], notes.offset[near, None], notes.midi[near]
    sounds = ((onset <= times) & (times < offset)).astype(np.float32)
    starts, ends = ((1 - np.abs(times - edge) / STEP).clip(0) for edge in (onset, offset))
    # A note is overtaken once a later one, which the same hand would play, starts while it sounds.
    later = (onset + 0.07 < onset.T) & (offset - 0.1 > onset.T)
    distance = np.abs(midi - midi[:, None])
    overtaken = [
        times
        > np.where(later & (distance <= reach), onset.T, np.inf).min(1, initial=np.inf)[:, None]
        for reach in (2, 7, 127)
    ]
    registers = np.digitize(midi, _REGISTERS) == np.arange(1, len(_REGISTERS) + 1)[:, None]
    by_register = [registers @ one for one in (sounds, starts, ends, sounds * overtaken[2])]
    age, left = (np.tanh(span.clip(0)) for span in (times - onset, offset - times))
    struck_again = ((distance == 0) & (np.abs(onset.T - offset) < 0.02)).any(axis=1)[:, None]
    lowest = np.where(sounds, midi[:, None], 127).min(axis=0, initial=127)
    highest = np.where(sounds, midi[:, None], 0).max(axis=0, initial=0)
    unreached = (midi[:, None] > lowest + _HAND) & (midi[:, None] < highest - _HAND)
    totals = [sounds * one for one in (1, age, left, age * left, unreached, *overtaken[:2])]
    totals += [ends * one for one in (age, struck_again, overtaken[0], overtaken[2], 1 - age)]
    return np.log1p(np.vstack([*by_register, *(one.sum(axis=0) for one in totals)]))
