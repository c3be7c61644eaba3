"""The frame scores of MIREX's melody task."""

from __future__ import annotations

import warnings
from collections.abc import Iterator

import numpy as np

from mirost.core.options import checked_options
from mirost.evaluators.multipitch import frame_times
from mirost.notes import Notes, hz_to_midi
from mirost.notes.bends import bend_at
from mirost.notes.frames import PitchFrames
from mirost.notes.parts import by_part, pitched

_STEP = 0.01  # seconds between frames when the reference is notes
_IN_TUNE, _SAME_NOTE = 0.2, 1.5  # semitones


@checked_options
class Melody:
    """mir_eval's melody scores, bends included, against a pitch track or notes.

    Where notes overlap, the latest and then the highest is the melody. "in_tune" is the share
    within 20 cents, of the voiced frames in which some note sounds within 150.

    Options:
        part: The part that has the melody, on a side that has such a part.
    """

    takes = Notes

    def __init__(self, *, part: str = "voice") -> None:
        self.part = part

    def __call__(self, reference: Notes, estimate: Notes) -> dict[str, float]:
        from mir_eval import melody

        reference, estimate = map(self._chosen, (reference, estimate))
        times = frame_times(reference, estimate, _STEP)
        wanted, found, misses = (
            np.zeros(len(times)),
            np.zeros(len(times)),
            np.full(len(times), 99.0),
        )
        for frames, pitches in _sounding(reference, times):
            wanted[frames] = pitches
        for frames, pitches in _sounding(estimate, times):
            found[frames] = pitches
            misses[frames] = np.minimum(misses[frames], np.abs(pitches - wanted[frames]))
        lines = (wanted > 0) * 1.0, 100 * wanted, (found > 0) * 1.0, 100 * found
        with warnings.catch_warnings(action="ignore"):  # that one side is silent
            recall, false_alarm = melody.voicing_measures(*lines[::2])
            scores = {
                "overall_accuracy": melody.overall_accuracy(*lines),
                "raw_pitch_accuracy": melody.raw_pitch_accuracy(*lines),
                "raw_chroma_accuracy": melody.raw_chroma_accuracy(*lines),
                "voicing_recall": recall,
                "voicing_false_alarm": false_alarm,
            }
        near = misses[(wanted > 0) & (misses <= _SAME_NOTE)]
        scores["in_tune"] = np.sum(near <= _IN_TUNE) / max(len(near), 1)
        return {name: float(score) for name, score in scores.items()}

    def _chosen(self, notes: Notes) -> Notes:
        rows = by_part(notes).get(self.part)
        return pitched(notes) if rows is None else notes[rows]


def _sounding(notes: Notes, times: np.ndarray) -> Iterator[tuple[slice | np.ndarray, np.ndarray]]:
    """Each note's frames, and its fractional MIDI numbers in them."""
    if isinstance(notes, PitchFrames):
        from mir_eval.multipitch import resample_multipitch

        heard = resample_multipitch(notes.times, list(notes.hertz), times)
        hertz = np.array([one.max(initial=0) for one in heard])
        yield hertz > 0, hz_to_midi(hertz[hertz > 0])
        return
    starts, ends = np.searchsorted(times + 1e-6, [notes.onset, notes.offset])
    for row, frames in enumerate(map(slice, starts, ends)):
        yield frames, notes.midi[row] + bend_at(notes, row, times[frames] - notes.onset[row])
