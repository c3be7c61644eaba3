"""Pitches frame by frame: in multi-F0 references, piano rolls and activations."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mirost.core.data import Activations
from mirost.errors import RecipeError
from mirost.notes import Notes, hz_to_midi, note_number


class PitchFrames(Notes):
    """Notes that keep the frames they were made of: the ``hertz`` heard at each of the ``times``.

    A note is a run of frames with the same nearest pitch, so repeats without a gap become one.
    """

    def __init__(self, times: np.ndarray, hertz: Sequence[np.ndarray]) -> None:
        self.times, self.hertz = times, hertz
        step = np.median(np.diff(times))
        # Some files leave the silent frames out, so a frame does not reach over a gap.
        ends = np.r_[times[1:], np.inf]
        gap = ends - times > 1.6 * step
        ends[gap] = times[gap] + step
        frames = np.repeat(np.arange(len(times)), [len(heard) for heard in hertz])
        pitches = np.rint(hz_to_midi(np.concatenate(hertz)))
        midi, frames = np.unique(np.column_stack([pitches, frames]).astype(int), axis=0).T
        first = np.ones(len(midi), bool)
        first[1:] = (np.diff(midi) != 0) | (np.diff(frames) != 1) | gap[frames[:-1]]
        onsets, offsets = times[frames[first]], ends[frames[np.roll(first, -1)]]
        super().__init__(zip(onsets, offsets, midi[first], strict=True))


def piano_roll(notes: Notes, times: np.ndarray) -> np.ndarray:
    """128 x N: whether each MIDI pitch sounds at each of the ascending `times`."""
    roll = np.zeros((128, len(times)), bool)
    # A note that starts on a frame holds it, however either time was rounded.
    starts, ends = np.searchsorted(times + 1e-6, [notes.onset, notes.offset])
    for midi, start, end in zip(notes.midi, starts, ends, strict=True):
        roll[midi, start:end] = True
    return roll


def target_pitches(block: Activations) -> np.ndarray:
    """The MIDI number of each row."""
    # Names come first, since they hold under any tuning.
    if None not in (named := [note_number(name) for name in block.names]):
        return np.array(named)
    if block.positions is None or block.unit != "Hz":
        raise RecipeError("Finding notes needs targets that are named as notes or placed in Hz.")
    return np.rint(hz_to_midi(block.positions)).astype(int)
