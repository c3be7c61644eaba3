"""The refiner that snaps notes to the beats."""

from __future__ import annotations

import warnings
from typing import Any, NamedTuple

import numpy as np

from mirost.core.refining import Context
from mirost.errors import MirostWarning
from mirost.notes import Notes
from mirost.notes.beats import Beats
from mirost.notes.parts import DRUMS, by_part
from mirost.notes.pedal import next_strike
from mirost.notes.ticks import QUARTER
from mirost.refiners.score.aligned import as_in_the_score
from mirost.refiners.score.given import has
from mirost.refiners.score.grid import Strokes, read_rhythm
from mirost.refiners.score.metres import Stretches
from mirost.refiners.score.strokes import blend, graces, strokes

_SLOPPY = {"voice": 2.0}  # a singer's onsets stray so much further than a pianist's
_SEQUENCED = 0.1  # and a sequencer's so much less
_ON_THE_BEAT = 0.05  # beats
_COARSEST_END = 0.2  # seconds between the places at which a note may end


class _Rhythm(NamedTuple):
    """For each stroke, its `place` and its beat's finest `step` in ticks, and a tick's seconds."""

    place: np.ndarray
    step: np.ndarray
    pace: np.ndarray


class Quantize:
    """Snap notes to the beats, choosing straight or triplet values for each beat.

    Gives each note a `position` and a `value`, in quarter notes. Rolled chords stay chords, and a
    grace note has the value 0. Put the refiner `beats` before it.
    """

    takes = Notes
    needs = ("piece",)

    def __call__(self, notes: Notes, context: Context = Context()) -> Notes:
        if not len(notes):
            return notes
        beats = notes.beats
        if beats is None:
            message = "The notes have no beats, so they snap to 120 a minute; put 'beats' first."
            warnings.warn(message, MirostWarning, stacklevel=2)
            beats = Beats.steady(120, 0, 0)
        if _on_grid(notes, beats):
            return notes.replace(beats=beats)
        start, end, lead = np.zeros((3, len(notes)))
        for name, rows in by_part(notes).items():
            start[rows], end[rows], lead[rows] = _place(notes[rows], beats, name)
        if "status" in notes.columns and {"position", "value"} <= notes.columns.keys():
            start, end, lead = as_in_the_score(notes, beats, start, end, lead)
        onset = np.maximum(beats.to_seconds(start / QUARTER) - lead, min(0, notes.onset[0]))
        offset = np.maximum(beats.to_seconds(end / QUARTER), onset + 0.01)

        def with_the_hands(pedal: Any) -> Any:
            """The foot moves with the hands, or it would catch the chord before."""
            return None if pedal is None else _move(np.array(pedal), notes.onset, onset)

        parts = [part._replace(pedal=with_the_hands(part.pedal)) for part in notes.parts or ()]
        return notes.replace(
            onset=onset,
            offset=offset,
            position=start / QUARTER,
            value=(end - start) / QUARTER,
            beats=beats,
            pedal=with_the_hands(notes.pedal),
            parts=parts or None,
            voice=None,
        )


def _on_grid(notes: Notes, beats: Beats) -> bool:
    """Whether the notes have places already, and neither they nor the beats have moved since."""
    if not has(notes, "position", "value"):
        return False
    due = np.maximum(beats.to_seconds(notes.position), min(0, notes.onset[0]))
    return bool(np.all((np.abs(due - notes.onset) < 0.002) | (notes.value == 0)))


def _place(notes: Notes, beats: Beats, part: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each note's first and last tick, and by how many seconds a grace note leads."""
    first = strokes(notes.onset, notes.onset if part == DRUMS else notes.offset, notes.midi)
    sizes = np.diff(first, append=len(notes))
    played, stretches = beats.to_quarters(notes.onset) * QUARTER, Stretches(beats)
    middle = np.add.reduceat(played, first) / sizes
    # A roll may start or end on its beat.
    length = stretches.beat[stretches.at(middle)]
    on_beat = stretches.beat_start(middle + length / 2)
    nearest = on_beat.clip(played[first], played[first + sizes - 1])
    struck = np.where(np.abs(nearest - on_beat) < _ON_THE_BEAT * length, nearest, middle)
    sloppy = _SEQUENCED if _is_sequenced(played, beats) else _SLOPPY.get(part, 1.0)
    rhythm = _read(struck, blend(notes, first), beats, stretches, sloppy)
    start = rhythm.place.repeat(sizes)

    heard = _move(beats.to_quarters(notes.offset) * QUARTER, played, start)
    size, shortest = (_step_at(at, rhythm, stretches) for at in (heard, start))
    origin = stretches.origin[stretches.at(heard)]
    end = np.maximum(origin + np.rint((heard - origin) / size) * size, start + shortest)

    strike = next_strike(notes)
    strike[strike == notes.onset] = np.inf  # a unison
    again = np.r_[start, np.inf][np.searchsorted(notes.onset, strike)]
    grace = (again == start) | (part != DRUMS and graces(notes, start))
    main = np.searchsorted(start, start, side="right") - 1
    lead = grace * (notes.onset[main] - notes.onset)
    return start, np.where(grace, start, np.minimum(end, again)), lead


def _is_sequenced(played: np.ndarray, beats: Beats) -> bool:
    """Whether all but a few of these ticks are exactly on a file's 32nds or 16th triplets."""
    exact = [np.abs(played - step * np.rint(played / step)) < 0.05 for step in (6, 8)]
    return beats.tempos is not None and bool(np.mean(exact[0] | exact[1]) > 0.9)


def _read(
    struck: np.ndarray, blends: np.ndarray, beats: Beats, stretches: Stretches, sloppy: float
) -> _Rhythm:
    """The rhythm of strokes at these ticks, read for one stretch at a time."""
    stretch = stretches.at(struck)
    origin, length = stretches.origin[stretch], stretches.beat[stretch]
    around = struck[:, None] + length[:, None] * [-0.5, 0.5]
    period = np.diff(beats.to_seconds(around / QUARTER))[:, 0]
    beat = (struck - origin) / length
    place, division = np.zeros((2, len(struck)), int)
    for n in np.unique(stretch):
        own = stretch == n
        played = Strokes(beat[own], period[own], blends[own])
        place[own], division[own], _ = read_rhythm(played, stretches.metres[n], sloppy)
    next_origin = np.r_[stretches.origin[1:], np.iinfo(int).max][stretch]
    return _Rhythm(np.minimum(origin + place, next_origin), length // division, period / length)


def _step_at(tick: np.ndarray, rhythm: _Rhythm, stretches: Stretches) -> np.ndarray:
    """The grid for ends: the beat's own, made fine enough to tell detached notes from held ones."""
    struck_in, wanted = stretches.beat_start(rhythm.place), stretches.beat_start(tick)
    stroke = np.searchsorted(struck_in, wanted).clip(max=len(struck_in) - 1)
    length = stretches.beat[stretches.at(tick)]
    size = np.where(struck_in[stroke] == wanted, np.gcd(rhythm.step[stroke], length), length)
    for _ in range(3):
        parts = np.where(size % 9 == 0, 3, 2)
        coarse = (size * rhythm.pace[stroke] > _COARSEST_END) & (size // parts >= QUARTER // 8)
        size = np.where(coarse, size // parts, size)
    return size


def _move(times: np.ndarray, played: np.ndarray, placed: np.ndarray) -> np.ndarray:
    """Move times as the onsets around them moved."""
    beyond = times - times.clip(played[0], played[-1])
    return np.interp(times, played, np.maximum.accumulate(placed)) + beyond
