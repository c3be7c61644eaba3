"""Onset scores, part by part."""

from __future__ import annotations

from typing import Annotated

from annotated_types import Gt

from mirost.core.options import checked_options
from mirost.evaluators.counts import f_measure
from mirost.evaluators.transcription import match_notes
from mirost.notes import Notes
from mirost.notes.parts import by_part


@checked_options
class Parts:
    """Onset F1 within each part of the reference, and the share of the notes found that are in it.

    The scores are named after the part, as in "voice_f1" and "voice_share".

    Options:
        part: The part that notes without parts are taken for, on either side.
        onset_tolerance: How far an onset may lie from the reference's, in seconds.
    """

    takes = Notes
    drums = True

    def __init__(
        self, *, part: str = "other", onset_tolerance: Annotated[float, Gt(0)] = 0.05
    ) -> None:
        self.part, self.onset_tolerance = part, onset_tolerance

    def __call__(self, reference: Notes, estimate: Notes) -> dict[str, float]:
        scores: dict[str, float] = {}
        parts = self._split(estimate)
        for name, wanted in self._split(reference).items():
            found = parts.get(name, Notes())
            hits = len(match_notes(wanted, found, self.onset_tolerance, None))
            scores |= f_measure(name, hits, len(wanted), len(found))
            scores[f"{name}_share"] = len(found) / max(len(estimate), 1)
        return scores

    def _split(self, notes: Notes) -> dict[str, Notes]:
        names = [""] * len(notes) if notes.part is None else notes.part
        notes = notes.replace(part=[(name or self.part).lower() for name in names])
        return {name or self.part.lower(): notes[rows] for name, rows in by_part(notes).items()}
