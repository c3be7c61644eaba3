"""The refiner that finds beats, bars and the metre."""

from __future__ import annotations

import warnings
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge, Le

from mirost.core.options import checked_options
from mirost.core.refining import Context
from mirost.errors import MirostError, MirostWarning, RecipeError
from mirost.model.file import Model
from mirost.notes import Notes
from mirost.notes.beat_table import read_beat_table
from mirost.notes.beats import Beats, Metre, usual_bar
from mirost.notes.parts import is_drum
from mirost.refiners.beats.accents import NO_ACCENTS, hear_accents
from mirost.refiners.beats.attacks import NO_ATTACKS, find_attacks
from mirost.refiners.beats.events import Events
from mirost.refiners.beats.listening import Listener
from mirost.refiners.beats.tracking import count_given, track

_LONGEST = 48  # hours
_PLAIN_TEMPO = 120


@checked_options
class FindBeats:
    """Find the beats, the bars and the metre, unless the notes have them. Moves no note.

    Options:
        metre: The time signature, such as 3/4 or 6/8, in place of the guess.
        tempo: About how many beats there are in a minute; 6/8 has two in a bar.
        file: A table of the beats, with the columns time and, if known, beat.
        model: A file that `mirost train --task beats` wrote, in place of the shipped model.
        accents: The same for `--task accents`, whose model hears the beat in a recording's sound.
    """

    takes = Notes
    needs = ("piece", "spectra")

    def __init__(
        self,
        *,
        metre: str | None = None,
        tempo: Annotated[float, Ge(15), Le(400)] | None = None,
        file: Path | None = None,
        model: Literal["beats"] | Path = "beats",
        accents: Literal["accents"] | Path = "accents",
    ) -> None:
        self._model, self._accents = Model.load(model, "beats"), Model.load(accents, "accents")
        self.metre = None if metre is None else Metre.parse(metre)
        self.tempo = tempo
        self.table = None if file is None else read_beat_table(Path(file))

    def __call__(self, notes: Notes, context: Context = Context()) -> Notes:
        old, metre, given = notes.beats, self.metre, self.table
        if given is None and old is not None and self._may_keep(old):
            if metre is None or (metre == old.metre and not old.changes):
                return notes
            given = (_in_one_metre(old), None) if old.changes else (old.time, old.number)
        if (hours := notes.offset.max(initial=0) / 3600) > _LONGEST:
            raise MirostError(
                f"The notes last {hours:.0f} hours, and beats are found in at most {_LONGEST}; "
                "check that their times are in seconds."
            )
        events, listen = _events(notes, context, self._accents), Listener(self._model, context.jobs)
        if given is not None:
            time, number = given
            fits = number is not None and (metre is None or metre.beats == usual_bar(number))
            counted = count_given(listen, events, time, number if fits else None, metre)
            return notes.replace(beats=counted)
        found = track(listen, events, metre, self.tempo)
        return notes.replace(beats=found or self._plain_grid(notes))

    def _may_keep(self, beats: Beats) -> bool:
        """Whether the options leave the times of these beats standing."""
        same_tempo = self.tempo is None or abs(np.log2(self.tempo / beats.tempo)) < 0.25
        return same_tempo and (self.metre or beats.metre).compound == beats.metre.compound

    def _plain_grid(self, notes: Notes) -> Beats:
        tempo = self.tempo or _PLAIN_TEMPO
        message = (
            f"No pulse was found, so the beats are a plain grid of {tempo:g} a minute; "
            "--beats-from takes your own."
        )
        warnings.warn(message, MirostWarning, stacklevel=3)
        start, end = notes.onset[[0, -1]] if len(notes) else (0, 0)
        return Beats.steady(tempo, start, end, self.metre or "4/4")


def _in_one_metre(beats: Beats) -> np.ndarray:
    """The times that the beats would have if all were of the usual metre."""
    (first, last), step = beats.position[[0, -1]], beats.metre.beat_length
    return beats.to_seconds(np.arange(first, last + 2 * step, step))


def _events(notes: Notes, context: Context, model: Model) -> Events:
    rows = np.column_stack([notes.onset, notes.offset, notes.midi, notes.velocity])
    drum = is_drum(notes)
    attacks, accents = NO_ATTACKS, NO_ACCENTS
    if context.signal is not None:
        with suppress(RecipeError):  # the recipe has no front-end
            attacks = find_attacks(context.spectra())
    if len(attacks):
        accents = hear_accents(model, context.spectra(), context.jobs)
    return Events.gather(rows[~drum], rows[drum], attacks, accents)
