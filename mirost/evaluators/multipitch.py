"""The frame scores of MIREX's multi-F0 task."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Annotated

import numpy as np
from annotated_types import Ge, Gt

from mirost.core.options import checked_options
from mirost.errors import MirostError
from mirost.evaluators.counts import f_measure
from mirost.notes import Notes, hz_to_midi
from mirost.notes.frames import PitchFrames, piano_roll
from mirost.notes.parts import pitched

MAX_FRAMES = 2_000_000
_ERRORS = ("substitution", "miss", "false_alarm", "total")


@checked_options
class Multipitch:
    """mir_eval's multipitch scores, with and without regard to the octave, and their F1.

    A multi-F0 file is scored on its own frames and frequencies; notes are sampled.

    Options:
        tolerance: How far a pitch may lie from the reference's, in semitones.
        step: The time between frames when the reference is notes, in seconds.
    """

    takes = Notes

    def __init__(
        self,
        *,
        tolerance: Annotated[float, Gt(0)] = 0.5,
        step: Annotated[float, Ge(0.001)] = 0.01,
    ) -> None:
        self.tolerance, self.step = tolerance, step

    def __call__(self, reference: Notes, estimate: Notes) -> dict[str, float]:
        # Its parts, because `multipitch.evaluate` refuses pitches under 20 Hz or over 5 kHz.
        from mir_eval import multipitch

        reference, estimate = pitched(reference), pitched(estimate)
        times = frame_times(reference, estimate, self.step)
        pair = [_pitches(notes, times) for notes in (reference, estimate)]
        counts = [multipitch.compute_num_freqs(pitches) for pitches in pair]
        scores: dict[str, float] = {}
        for name, chroma in (("multipitch", False), ("chroma", True)):
            hits = multipitch.compute_num_true_positives(
                *(map(multipitch.midi_to_chroma, pair) if chroma else pair),
                window=self.tolerance,
                chroma=chroma,
            )
            with warnings.catch_warnings(action="ignore"):  # that one side is empty
                *_, accuracy = multipitch.compute_accuracy(hits, *counts)
                errors = multipitch.compute_err_score(hits, *counts)
            scores |= f_measure(name, *(int(count.sum()) for count in (hits, *counts)))
            scores[f"{name}_accuracy"] = float(accuracy)
            for kind, error in zip(_ERRORS, errors, strict=True):
                scores[f"{name}_{kind}_error"] = float(error)
        return scores


def frame_times(reference: Notes, estimate: Notes, step: float) -> np.ndarray:
    """The reference's own frames if it has any, or else one every `step` seconds."""
    if isinstance(reference, PitchFrames):
        return reference.times
    end = max(notes.offset.max(initial=0) for notes in (reference, estimate))
    if end / step > MAX_FRAMES:
        raise MirostError(
            f"Notes up to {end:g} s are over the limit of {MAX_FRAMES:,} frames; score an "
            "excerpt, or raise the 'step' of an evaluator that has one."
        )
    return np.arange(int(end / step) + 1) * step


def _pitches(notes: Notes, times: np.ndarray) -> Sequence[np.ndarray]:
    """The fractional MIDI numbers heard at each time."""
    from mir_eval import multipitch

    if not isinstance(notes, PitchFrames):
        return [np.flatnonzero(frame).astype(float) for frame in piano_roll(notes, times).T]
    hertz = list(notes.hertz)
    if notes.times.shape != times.shape or not np.allclose(notes.times, times):
        hertz = multipitch.resample_multipitch(notes.times, hertz, times)
    return [hz_to_midi(heard) for heard in hertz]
