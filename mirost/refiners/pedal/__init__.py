"""The sustain pedal."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge

from mirost.core.options import checked_options
from mirost.core.refining import Context
from mirost.core.streams.blocks import with_context
from mirost.model.file import Model
from mirost.notes import Notes
from mirost.notes.pedal import has_pedal
from mirost.refiners.pedal.cues import find_cues
from mirost.refiners.pedal.spans import damped, heard_spans, releases


@checked_options
class Pedal:
    """Find a piano's sustain pedal, and end the notes that it holds when their keys come up.

    Played back, the notes sound as long as before. Notes that have a pedal already keep it.

    Options:
        ring: The seconds for which a note may ring on under the pedal after it was last heard.
            With 0, the pedal flicks up to damp it. With 10, it moves only as the pianist's did.
        model: A file that `mirost train --task pedal` wrote, in place of the shipped model.
    """

    takes = Notes
    needs = ("piece", "signal")

    def __init__(
        self, *, ring: Annotated[float, Ge(0)] = 0.0, model: Literal["pedal"] | Path = "pedal"
    ) -> None:
        self.ring, self._model = ring, Model.load(model, "pedal")

    def __call__(self, notes: Notes, context: Context = Context()) -> Notes:
        if notes.pedal is not None or not (pedalled := has_pedal(notes)).any():
            return notes
        keyboard, (before, after) = notes[pedalled], self._model.context
        times, odds = [], []
        for block in with_context(find_cues(keyboard, context.signal), before, after):
            assert block.times is not None
            times.append(block.times[before:-after])
            odds.append(self._model.run(cues=block.values.astype(np.float32)))
        pedal = damped(heard_spans(*map(np.concatenate, (times, odds))), keyboard, self.ring)
        offsets = notes.offset.copy()
        offsets[pedalled] = releases(keyboard, pedal)
        return notes.replace(offset=offsets, pedal=pedal)
