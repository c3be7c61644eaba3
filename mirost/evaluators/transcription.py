"""The three usual scores of a transcription."""

from __future__ import annotations

from typing import Annotated

import numpy as np
from annotated_types import Gt

from mirost.core.options import checked_options
from mirost.evaluators.counts import f_measure
from mirost.notes import Notes, midi_to_hz
from mirost.notes.parts import pitched

_FRAME = 0.01  # seconds


@checked_options
class Transcription:
    """Precision, recall and F1 of onsets and of onsets with offsets (mir_eval), and of frames.

    Frames are the cells of a piano roll with a step of 10 ms. Drums are left out.

    Options:
        onset_tolerance: How far an onset may lie from the reference's, in seconds.
        offset_ratio: How far an offset may, as a share of the note's length, or 50 ms if more.
    """

    takes = Notes

    def __init__(
        self,
        *,
        onset_tolerance: Annotated[float, Gt(0)] = 0.05,
        offset_ratio: Annotated[float, Gt(0)] = 0.2,
    ) -> None:
        self.onset_tolerance, self.offset_ratio = onset_tolerance, offset_ratio

    def __call__(self, reference: Notes, estimate: Notes) -> dict[str, float]:
        reference, estimate = pitched(reference), pitched(estimate)
        scores: dict[str, float] = {}
        for name, ratio in (("onset", None), ("onset_offset", self.offset_ratio)):
            hits = len(match_notes(reference, estimate, self.onset_tolerance, ratio))
            scores |= f_measure(name, hits, len(reference), len(estimate))
        return scores | f_measure("frame", *_count_frames(reference, estimate))


def match_notes(
    reference: Notes, estimate: Notes, onset_tolerance: float, offset_ratio: float | None
) -> list[tuple[int, int]]:
    """mir_eval's pairs of indices, found pitch by pitch: its memory grows as notes squared."""
    from mir_eval import transcription

    pairs = []
    for midi in np.intersect1d(reference.midi, estimate.midi):
        ref, est = np.flatnonzero(reference.midi == midi), np.flatnonzero(estimate.midi == midi)
        matched = transcription.match_notes(
            np.column_stack([reference.onset[ref], reference.offset[ref]]),
            midi_to_hz(reference.midi[ref]),
            np.column_stack([estimate.onset[est], estimate.offset[est]]),
            midi_to_hz(estimate.midi[est]),
            onset_tolerance=onset_tolerance,
            offset_ratio=offset_ratio,
        )
        pairs += [(int(ref[i]), int(est[j])) for i, j in matched]
    return pairs


def _count_frames(reference: Notes, estimate: Notes) -> tuple[int, int, int]:
    """The cells in both rolls, in the reference's and in the estimate's, without building them."""

    def cells(*tracks: Notes) -> int:
        midi = np.concatenate([notes.midi for notes in tracks]) << 40  # the pitches end to end
        starts = midi + np.rint(np.concatenate([notes.onset for notes in tracks]) / _FRAME)
        ends = midi + np.rint(np.concatenate([notes.offset for notes in tracks]) / _FRAME)
        starts, ends = np.sort(starts), np.sort(ends)
        return int((ends - np.maximum(starts, np.r_[starts[:1], ends[:-1]])).sum())

    wanted, found = cells(reference), cells(estimate)
    return wanted + found - cells(reference, estimate), wanted, found
