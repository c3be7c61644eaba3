"""The rest of mir_eval's scores of notes."""

from __future__ import annotations

import warnings

import numpy as np

from mirost.errors import MirostError
from mirost.notes import Notes, midi_to_hz
from mirost.notes.parts import pitched

MAX_PAIRS = 50_000_000  # mir_eval compares every note with every other

# mir_eval's names, with {} for its "F-measure", "Precision" and "Recall".
_MATCHES = {"onset": "{}_no_offset", "onset_offset": "{}"}
_ANY_PITCH = {"any_pitch_onset": "Onset_{}", "any_pitch_offset": "Offset_{}"}
_MEASURES = {"f1": "F-measure", "precision": "Precision", "recall": "Recall"}


class Detailed:
    """All of mir_eval's transcription scores, at its default tolerances.

    Beside the note scores of `transcription`, they give the overlap of matched notes, onsets and
    offsets regardless of pitch, and notes whose velocity must match too.
    """

    takes = Notes

    def __call__(self, reference: Notes, estimate: Notes) -> dict[str, float]:
        from mir_eval import transcription, transcription_velocity

        reference, estimate = pitched(reference), pitched(estimate)
        if len(reference) * len(estimate) > MAX_PAIRS:
            raise MirostError(
                f"{len(reference):,} x {len(estimate):,} notes are over the limit of "
                f"{MAX_PAIRS:,} pairs; use the evaluator 'transcription'."
            )
        ref, est = (
            (np.column_stack([notes.onset, notes.offset]), midi_to_hz(notes.midi), notes.velocity)
            for notes in (reference, estimate)
        )
        with warnings.catch_warnings(action="ignore"):  # that one side is empty
            plain = transcription.evaluate(*ref[:2], *est[:2])
            with_velocity = transcription_velocity.evaluate(*ref, *est)
        overlap = _MEASURES | {"overlap": "Average_Overlap_Ratio"}
        return {
            f"{name}{suffix}_{measure}": float(scores[pattern.format(theirs)])
            for scores, suffix, names, measures in (
                (plain, "", _MATCHES, overlap),
                (plain, "", _ANY_PITCH, _MEASURES),
                (with_velocity, "_velocity", _MATCHES, overlap),
            )
            for name, pattern in names.items()
            for measure, theirs in measures.items()
        }
