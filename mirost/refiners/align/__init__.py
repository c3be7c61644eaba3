"""The refiner that puts a score's notes at the times of a performance."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import ClassVar

import numpy as np

from mirost.core.hints import hint
from mirost.core.options import StageOption, checked_options, ready_stage
from mirost.core.refining import Context
from mirost.errors import MirostError, RecipeError
from mirost.notes import Notes
from mirost.notes.parts import pitched
from mirost.refiners.align.evidence import Evidence
from mirost.refiners.align.following import ELSEWHERE, Follower, Route, Strokes
from mirost.refiners.align.passages import find_passages
from mirost.refiners.align.report import aligned_notes
from mirost.refiners.align.score import Score
from mirost.refiners.probabilities import onset_activations

_SAMPLE = 120  # strokes, from each of a few places, on which a transposition is tried
_SHIFTS = np.arange(-12, 13)


@checked_options
class Align:
    """Give a score's notes at the times when they were played, and the played notes that it lacks.

    Each note gets a `status`, which is matched, missing or extra, and a `position` in quarter notes
    from the start of the score. The score's bars become the beats.

    Options:
        score: A file of notes, such as MusicXML or MIDI.
        cost: A cost stage, as its name or with options: the price of moving a note in time, from
            the second when it is due to the second when one of its pitch was played. By default,
            the squared difference.
    """

    takes = Notes
    needs = ("piece", "activations")
    loads: ClassVar[Mapping[str, type]] = {"score": Notes}
    builds: ClassVar[Mapping[str, str]] = {"cost": "cost"}

    def __init__(self, *, score: Path | Notes, cost: StageOption = None) -> None:
        if not isinstance(score, Notes):
            raise RecipeError("Outside a recipe, give the score as notes; mirost.load opens it.")
        if not len(pitched(score)):
            raise MirostError("The score has no pitched notes; give one that has.")
        self.score, self.cost = score, ready_stage(cost) or _squared

    def __call__(self, notes: Notes, context: Context = Context()) -> Notes:
        played, score = pitched(notes), Score(self.score)
        if not len(played):
            raise MirostError("The performance has no notes, so it cannot be aligned with a score.")
        strokes, follower = Strokes.of(played), Follower(score.chord, score.tones.midi)
        shift = _transposition(follower, strokes, score.tones.midi)
        route = follower.follow(strokes.part(slice(None), -shift))
        passages = find_passages(route, strokes.times, score.chord_places)
        if not (passages and _is_convincing(route, strokes)):
            raise MirostError(
                "The performance does not follow the score; check that both are of the same piece."
            )
        if shift:
            direction = "higher" if shift > 0 else "lower"
            steps = f"{abs(shift)} semitone{'s' * (abs(shift) > 1)}"
            hint(f"It is played {steps} {direction} than it is written, and so is the result.")
        blocks = onset_activations(context)
        evidence = None if blocks is None else Evidence(blocks)
        return aligned_notes(score.transposed(shift), played, passages, self.cost, evidence)


def _squared(source: np.ndarray, target: np.ndarray) -> np.ndarray:
    return np.square(source[:, None] - target)


def _is_convincing(route: Route, strokes: Strokes) -> bool:
    """Whether the score explains the whole performance, or a long part of it very well.

    For each note, the right score gains about 1 to 2.5, and that of another piece under 0.3.
    """
    sizes = np.array([len(pitches) for pitches in strokes.pitches])
    on_the_score = sizes[route.chords != ELSEWHERE].sum()
    return bool(route.score > min(max(0.45 * sizes.sum(), 5), max(on_the_score, 150)))


def _transposition(follower: Follower, strokes: Strokes, written: np.ndarray) -> int:
    """By how many semitones the performance lies above the score."""
    heard = np.sqrt(np.bincount(np.concatenate(strokes.pitches), minlength=128))
    wanted = np.sqrt(np.bincount(written, minlength=128))
    likeness = np.array([heard @ np.roll(wanted, shift) for shift in _SHIFTS])
    candidates = dict.fromkeys([0, *_SHIFTS[np.argsort(-likeness)[:5]].tolist()])
    count = len(strokes.times)
    firsts = [0] if count < 3 * _SAMPLE else [count // 4, 3 * count // 4 - _SAMPLE]
    size = _SAMPLE if len(firsts) > 1 else count

    def fit(shift: int) -> float:
        samples = (strokes.part(slice(first, first + size), -shift) for first in firsts)
        return sum(map(follower.best_score, samples)) * (1.1 if shift == 0 else 1)

    return max(candidates, key=fit)
