"""The refiner that sorts a staff's notes into voices, and gives them a copyist's values."""

from __future__ import annotations

import numpy as np

from mirost.core.refining import Context
from mirost.errors import RecipeError
from mirost.notes import Notes
from mirost.notes.parts import DRUMS, by_part, instrument_of
from mirost.notes.ticks import QUARTER, spans
from mirost.refiners.score.given import has
from mirost.refiners.score.lines import separate
from mirost.refiners.score.values import Ruler

_FEET = (35, 36, 44)  # the bass drum and the hi-hat's pedal
_ONE_LINE = ("voice", "bass")


class Voices:
    """Give each note a `voice` on its staff, 1 or 2, and the `value` that is simplest to read.

    A note that is held while others move gets a voice of its own. Short rests are closed and slight
    overlaps cut. Only the values change, not the times. Put `quantize` and `staves` before it.
    """

    takes = Notes
    needs = ("piece",)

    def __call__(self, notes: Notes, context: Context = Context()) -> Notes:
        if not len(notes) or has(notes, "voice"):
            return notes
        if notes.beats is None or not has(notes, "position", "value", "staff"):
            raise RecipeError("The refiner 'voices' needs 'quantize' and 'staves' before it.")
        start, end = spans(notes)
        voice, ruler = np.ones(len(notes), int), Ruler(notes.beats)
        for name, rows in by_part(notes).items():
            for staff in np.unique(notes.staff[rows]):
                own = rows[notes.staff[rows] == staff]
                main, graces = own[end[own] > start[own]], own[end[own] <= start[own]]
                if name == DRUMS:
                    voice[own] += np.isin(notes.midi[own], _FEET)
                elif not _is_one_line(notes, name) and len(main):
                    voice[main] = separate(notes[main], notes.beats)
                    # A grace note leads into the upper voice, if that has a note there.
                    led = main[np.lexsort((voice[main], start[main]))]
                    following = np.searchsorted(start[led], start[graces]).clip(max=len(led) - 1)
                    voice[graces] = voice[led[following]]
                places = np.unique(start[main]).tolist()
                for line in (main[voice[main] == 1], main[voice[main] == 2]):
                    if name == DRUMS:
                        end[line] = ruler.hits(start[line])
                    else:
                        end[line] = ruler.ends(start[line], end[line], places)
        return notes.replace(voice=voice, value=(end - start) / QUARTER)


def _is_one_line(notes: Notes, part: str) -> bool:
    instrument = instrument_of(notes, part)
    return part in _ONE_LINE if instrument is None else instrument.texture != "chords"
