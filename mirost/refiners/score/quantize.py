"""The refiner that snaps notes to the beats."""

from __future__ import annotations

import warnings
from typing import Any, Literal, NamedTuple

import numpy as np

from mirost.core.options import checked_options
from mirost.core.refining import Context
from mirost.errors import MirostWarning
from mirost.notes import Notes
from mirost.notes.beats import Beats
from mirost.notes.parts import DRUMS, by_part, instrument_of, map_parts
from mirost.notes.pedal import next_strike
from mirost.notes.swing import straightened, swung
from mirost.notes.ticks import FINEST, QUARTER
from mirost.refiners.score.aligned import as_in_the_score
from mirost.refiners.score.given import has
from mirost.refiners.score.grid import Strokes, Style, read_rhythm
from mirost.refiners.score.metres import Stretches
from mirost.refiners.score.strokes import blend, graces, strokes

_SLOPPY = {"voice": 2.0}  # a singer's onsets stray so much further than a pianist's
_SEQUENCED = 0.1  # and a sequencer's so much less
_SLOW_ATTACKS = 2.0  # and those of bows and breath in slow music
_PLAIN_SWING, _PLAIN_CHORALE = 2.0, 4.0  # further prices of what is finer than eighths
_QUICK = 0.36  # of a simple beat: more than a triplet, and less than a half
_SPREAD = 0.15  # quarter notes between the onsets of one chord
_CHORD, _TIGHT = 0.12, 0.015  # seconds between a chord's notes: at most, and usually on a piano
_EXACT = 0.005  # quarter notes; a file's ticks seldom divide by seven
_ON_THE_BEAT = 0.05  # beats
_COARSEST_END = 0.2  # seconds between the places at which a note may end


class _Rhythm(NamedTuple):
    """For each stroke, its `place` and its beat's finest `step` in ticks, and a tick's seconds."""

    place: np.ndarray
    step: np.ndarray
    pace: np.ndarray


@checked_options
class Quantize:
    """Snap notes to the beats, choosing straight or triplet values for each beat.

    Gives each note a `position` and a `value`, in quarter notes. Rolled chords stay chords, and a
    grace note has the value 0. In a recording, one on its main note's own pitch is left out.
    Put the refiner `beats` before it.

    Options:
        shortest: The shortest value, as in 8 for an eighth or 16 for a sixteenth. Triplets that
            are shorter are ruled out too.
    """

    takes = Notes
    needs = ("piece",)

    def __init__(self, *, shortest: Literal[4, 8, 16, 32, 64] = 64) -> None:
        self.shortest = 4 * QUARTER // shortest

    def __call__(self, notes: Notes, context: Context = Context()) -> Notes:
        if not len(notes):
            return notes
        beats = notes.beats
        if beats is None:
            message = "The notes have no beats, so they snap to 120 a minute; put 'beats' first."
            warnings.warn(message, MirostWarning, stacklevel=2)
            beats = Beats.steady(120, 0, 0)
        if _on_grid(notes, beats) and not _is_too_fine(notes, self.shortest):
            return notes.replace(beats=beats)
        parts = by_part(notes)

        def place(name: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
            style = _style(notes, parts[name], name, beats, self.shortest)
            return _place(notes[parts[name]], beats, name, style)

        start, end, lead = np.zeros((3, len(notes)))
        found = map_parts(place, parts, context.jobs)
        for name, rows in parts.items():
            start[rows], end[rows], lead[rows] = found[name]
        if "status" in notes.columns and {"position", "value"} <= notes.columns.keys():
            start, end, lead = as_in_the_score(notes, beats, start, end, lead)
        onset = np.maximum(
            beats.to_seconds(swung(start / QUARTER, beats)) - lead, min(0, notes.onset[0])
        )
        offset = np.maximum(beats.to_seconds(swung(end / QUARTER, beats)), onset + 0.01)

        def with_the_hands(pedal: Any) -> Any:
            """The foot moves with the hands, or it would catch the chord before."""
            return None if pedal is None else _move(np.array(pedal), notes.onset, onset)

        listed = [part._replace(pedal=with_the_hands(part.pedal)) for part in notes.parts or ()]
        placed = notes.replace(
            onset=onset,
            offset=offset,
            position=start / QUARTER,
            value=(end - start) / QUARTER,
            beats=beats,
            pedal=with_the_hands(notes.pedal),
            parts=listed or None,
            voice=None,
        )
        return placed if context.signal is None else placed[~_is_false_start(placed)]


def _is_false_start(notes: Notes) -> np.ndarray:
    """Which grace notes have their main note's pitch. A soft attack is often heard twice."""
    found = np.zeros(len(notes), bool)
    for part, rows in by_part(notes).items():
        if part != DRUMS:  # on a drum that is a flam
            own = notes[rows]
            spot = np.rint(own.position * QUARTER) * 128 + own.midi
            found[rows] = (own.value == 0) & np.isin(spot, spot[own.value > 0])
    return found


def _on_grid(notes: Notes, beats: Beats) -> bool:
    """Whether the notes have places already, and neither they nor the beats have moved since."""
    if not has(notes, "position", "value"):
        return False
    due = np.maximum(beats.to_seconds(swung(notes.position, beats)), min(0, notes.onset[0]))
    return bool(np.all((np.abs(due - notes.onset) < 0.002) | (notes.value == 0)))


def _is_too_fine(notes: Notes, shortest: int) -> bool:
    """Whether a limit was set that the notes' places break."""
    steps = np.diff(np.unique(np.rint(notes.position * QUARTER)))
    return shortest > QUARTER // 16 and bool((steps < shortest).any())


def _style(notes: Notes, rows: np.ndarray, part: str, beats: Beats, shortest: int) -> Style:
    if _is_sequenced(beats.to_quarters(notes.onset[rows]), beats):
        return Style(_SEQUENCED, shortest, plain=0, exact=True)
    sloppy, plain = _SLOPPY.get(part, 1.0), 0.0 if beats.swing is None else _PLAIN_SWING
    if part != DRUMS and _moves_slowly(notes[rows], beats) and not _is_tight(notes.onset[rows]):
        sloppy, plain = max(sloppy, _SLOW_ATTACKS), _PLAIN_CHORALE
    return Style(sloppy, shortest, plain, exact=False)


def _moves_slowly(notes: Notes, beats: Beats) -> bool:
    """Whether it is like a chorale: notes are long, and few follow a neighbour within an eighth.

    What starts a little apart there is players who are not together, and no rhythm.
    """
    start = beats.to_quarters(notes.onset)
    quick = _QUICK * (1 if beats.metre.compound else beats.metre.beat_length)
    is_short = beats.to_quarters(notes.offset) - start < quick
    chords = start[np.diff(start, prepend=-np.inf) > _SPREAD]
    return bool(is_short.mean() < 0.2 and np.sum(np.diff(chords) < quick) < 0.28 * len(chords))


def _is_tight(onsets: np.ndarray) -> bool:
    """Whether it has many chords, struck as one pianist does. Then a dotted rhythm is meant."""
    gaps = np.diff(onsets)
    in_chords = gaps[gaps < _CHORD]
    return len(in_chords) > 0.4 * len(onsets) and bool(np.median(in_chords) < _TIGHT)


def _place(
    notes: Notes, beats: Beats, part: str, style: Style
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each note's first and last tick, and by how many seconds a grace note leads."""
    first = strokes(notes.onset, notes.onset if part == DRUMS else notes.offset, notes.midi)
    sizes = np.diff(first, append=len(notes))
    onsets, stretches = beats.to_quarters(notes.onset), Stretches(beats)
    played = straightened(onsets, beats, onsets) * QUARTER
    released = straightened(beats.to_quarters(notes.offset), beats, onsets) * QUARTER
    middle = np.add.reduceat(played, first) / sizes
    # A roll may start or end on its beat.
    length = stretches.beat[stretches.at(middle)]
    on_beat = stretches.beat_start(middle + length / 2)
    nearest = on_beat.clip(played[first], played[first + sizes - 1])
    struck = np.where(np.abs(nearest - on_beat) < _ON_THE_BEAT * length, nearest, middle)
    rhythm = _read(struck, blend(notes, first), beats, stretches, style)
    start = rhythm.place.repeat(sizes)

    heard = _move(released, played, start)
    finest = max(style.shortest, QUARTER // (2 if style.plain else 8))
    size, shortest = (_step_at(at, rhythm, stretches, finest) for at in (heard, start))
    origin = stretches.origin[stretches.at(heard)]
    end = np.maximum(origin + np.rint((heard - origin) / size) * size, start + shortest)

    strike = next_strike(notes)
    strike[strike == notes.onset] = np.inf  # a unison
    again = np.r_[start, np.inf][np.searchsorted(notes.onset, strike)]
    grace = (again == start) | (part != DRUMS and graces(notes, start))
    main = np.searchsorted(start, start, side="right") - 1
    if (instrument := instrument_of(notes, part)) and instrument.texture == "line":
        grace |= main != np.arange(len(notes))  # it cannot play a chord
    lead = grace * (notes.onset[main] - notes.onset)
    return start, np.where(grace, start, np.minimum(end, again)), lead


def _is_sequenced(quarters: np.ndarray, beats: Beats) -> bool:
    """Whether all but a few of these positions are exactly on a file's 32nds or tuplets."""
    parts = np.array([8, 6, 10, 7])[:, None]
    misses = np.abs(quarters - np.rint(quarters * parts) / parts).min(axis=0)
    return beats.tempos is not None and bool(np.mean(misses < _EXACT) > 0.9)


def _read(
    struck: np.ndarray, blends: np.ndarray, beats: Beats, stretches: Stretches, style: Style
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
        place[own], division[own], _ = read_rhythm(played, stretches.metres[n], style)
    next_origin = np.r_[stretches.origin[1:], np.iinfo(int).max][stretch]
    return _Rhythm(np.minimum(origin + place, next_origin), length // division, period / length)


def _step_at(tick: np.ndarray, rhythm: _Rhythm, stretches: Stretches, finest: float) -> np.ndarray:
    """The grid for ends: the beat's own, made fine enough to tell detached notes from held ones."""
    struck_in, wanted = stretches.beat_start(rhythm.place), stretches.beat_start(tick)
    stroke = np.searchsorted(struck_in, wanted).clip(max=len(struck_in) - 1)
    length = stretches.beat[stretches.at(tick)]
    size = np.where(struck_in[stroke] == wanted, np.gcd(rhythm.step[stroke], length), length)
    for _ in range(3):
        parts = np.where(size % 9 == 0, 3, 2)
        coarse = (size * rhythm.pace[stroke] > _COARSEST_END) & (size // parts >= finest)
        coarse &= size % FINEST == 0  # quintuplets and septuplets are not divided
        size = np.where(coarse, size // parts, size)
    return size


def _move(times: np.ndarray, played: np.ndarray, placed: np.ndarray) -> np.ndarray:
    """Move times as the onsets around them moved."""
    beyond = times - times.clip(played[0], played[-1])
    return np.interp(times, played, np.maximum.accumulate(placed)) + beyond
