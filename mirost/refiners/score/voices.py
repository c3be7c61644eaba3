"""The refiner that sorts a staff's notes into voices, and gives them a copyist's values."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mirost.core.errors import RecipeError
from mirost.core.refining import Context
from mirost.notes import Notes
from mirost.notes.beats import Beats
from mirost.notes.parts import DRUMS, by_part
from mirost.notes.ticks import QUARTER, spans
from mirost.refiners.score.given import has
from mirost.refiners.score.values import Ruler

_FEET = (35, 36, 44)  # the bass drum and the hi-hat's pedal
_ONE_LINE = ("voice", "bass")
_WORTH_A_VOICE = 0.45  # seconds
_OVERLAP = 0.15  # seconds by which mere legato may overlap the next note


class Voices:
    """Give each note a `voice` on its staff, 1 or 2, and the `value` that is simplest to read.

    A note that is held while others move gets a voice of its own. Short rests are closed and slight
    overlaps cut. Only the values change, not the times. Put `quantize` and `staves` before it.
    """

    needs = ("piece",)

    def __call__(self, notes: Notes, context: Context) -> Notes:
        if not len(notes) or has(notes, "voice"):
            return notes
        if notes.beats is None or not has(notes, "position", "value", "staff"):
            raise RecipeError("The refiner 'voices' needs 'quantize' and 'staves' before it.")
        start, end = spans(notes)
        grace = end <= start
        voice = np.ones(len(notes), int)
        ruler = Ruler(notes.beats)
        for name, rows in by_part(notes).items():
            for staff in np.unique(notes.staff[rows]):
                own = rows[notes.staff[rows] == staff]
                main = own[~grace[own]]
                if name == DRUMS:
                    voice[own] += np.isin(notes.midi[own], _FEET)
                elif name not in _ONE_LINE and len(main):
                    voice[main] = _separate(notes[main], notes.beats)
                    led = np.lexsort((-voice[main], -start[main]))[::-1]
                    following = np.searchsorted(start[main][led], start[own[grace[own]]])
                    voice[own[grace[own]]] = voice[main][led][following.clip(max=len(main) - 1)]
                places = np.unique(start[main]).tolist()
                for number in (1, 2):
                    line = main[voice[main] == number]
                    if name == DRUMS:
                        end[line] = ruler.hits(start[line])
                    else:
                        end[line] = ruler.ends(start[line], end[line], places)
        return notes.replace(voice=voice, value=(end - start) / QUARTER)


class _Chord(NamedTuple):
    """The notes that start at one tick, from the bottom up."""

    start: int
    rows: list[int]
    ends: list[int]
    pitches: list[int]


def _separate(notes: Notes, beats: Beats) -> np.ndarray:
    """Voice 1 is the upper one, and also the only one wherever one will do."""
    start, end = spans(notes)
    order = np.lexsort((notes.midi, start))
    chords = [
        _Chord(int(start[rows[0]]), rows.tolist(), end[rows].tolist(), notes.midi[rows].tolist())
        for rows in np.split(order, np.flatnonzero(np.diff(start[order])) + 1)
    ]
    starts = [chord.start for chord in chords]
    seconds = beats.to_seconds(np.array(starts) / QUARTER)
    # For each note, the last chord that it is clearly held under.
    length = notes.offset - notes.onset
    reach = np.searchsorted(seconds, notes.offset - np.maximum(_OVERLAP, 0.2 * length)) - 1
    own = np.searchsorted(starts, start)
    reach = np.maximum(reach, own)
    extent = np.maximum(np.searchsorted(seconds, notes.offset - _OVERLAP) - 1, own)
    # How many chords sound at each one. More than two are the pedal's doing, or an arpeggio's.
    last = np.array([reach[chord.rows].max() for chord in chords])
    layers = np.cumsum(1 - np.bincount(last + 1, minlength=len(chords) + 1))[:-1]
    crowded = np.r_[0, np.cumsum(layers > 2)]
    held = (reach > own) & (crowded[reach + 1] - crowded[own + 1] <= 0.25 * (reach - own))

    held &= (length > _WORTH_A_VOICE) | (end - start >= 1.5 * QUARTER)

    voice = np.ones(len(start), int)
    busy = {1: -1, 2: -1}  # up to which chord
    for index, chord in enumerate(chords):
        long = held[chord.rows]
        until = int(extent[chord.rows].max())
        free = [number for number in busy if busy[number] < index]
        if len(free) == 2 and long.any():
            moving = [p for other in chords[index + 1 : until + 1][:16] for p in other.pitches]
            moving += [p for p, is_long in zip(chord.pitches, long, strict=True) if not is_long]
            pitches = np.array(chord.pitches)[long]
            above, below = pitches.min() > max(moving), pitches.max() < min(moving)
            # One chord after a bass note, both let go at once: that is the pedal too.
            alike = long.all() and until == index + 1 and max(chords[until].ends) == max(chord.ends)
            if (above or below) and not alike:
                number = 1 if above else 2
                voice[chord.rows] = np.where(long, number, 3 - number)
                busy[number] = until
        elif free:
            [number, *_] = free
            voice[chord.rows] = number
            if long.all() and until > max(busy.values()):  # a suspension: the voices take turns
                busy[number] = until
        else:
            number = min(busy, key=busy.__getitem__)
            voice[chord.rows], busy[number] = number, index
    return voice
