"""The files that an evaluator compares."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from mirost.core.data import Activations
from mirost.errors import MirostError
from mirost.loaders.activations import read_activations
from mirost.loaders.beats import BEAT_EXTENSIONS, read_beats
from mirost.loaders.notes import NOTE_EXTENSIONS, read_notes
from mirost.notes import Notes
from mirost.notes.beats import Beats

_ACTIVATIONS = (".h5", ".hdf5")


def scored_extensions(evaluator: object) -> tuple[Sequence[str], Sequence[str]]:
    """What the names of its references and of its estimates end in."""
    if _takes(evaluator, Beats):
        return BEAT_EXTENSIONS, BEAT_EXTENSIONS
    if _takes(evaluator, Activations):
        return (*NOTE_EXTENSIONS, *_ACTIVATIONS), _ACTIVATIONS
    return NOTE_EXTENSIONS, NOTE_EXTENSIONS


def read_scored(evaluator: object, reference: Any, estimate: Any, pedal: bool) -> tuple[Any, Any]:
    """A reference and an estimate as the evaluator takes them. Only paths are read."""

    def read(given: Any, estimated: bool) -> Any:
        if isinstance(given, Notes) and _takes(evaluator, Beats):
            return given.beats or given
        if not isinstance(given, str | os.PathLike):
            return given
        if _takes(evaluator, Beats):
            return read_beats(given)
        stored = Path(given).suffix.lower() in _ACTIVATIONS
        if _takes(evaluator, Activations) and (stored or estimated):
            return read_activations(given)
        if stored:
            raise MirostError(f"{given} holds activations; use --evaluator oracle or l1.")
        return read_notes(given, pedal=pedal, drums=getattr(evaluator, "drums", False))

    return read(reference, False), read(estimate, True)


def _takes(evaluator: object, kind: type) -> bool:
    return getattr(evaluator, "takes", None) is kind
