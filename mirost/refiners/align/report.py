"""The result of an alignment: the score's notes, the extra ones, and the score's bars in time."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mirost.core.stages import Cost
from mirost.notes import Notes
from mirost.notes.beats import Beats
from mirost.notes.status import EXTRA, MATCHED, MISSING
from mirost.refiners.align.carrying import UNMATCHED
from mirost.refiners.align.evidence import Evidence
from mirost.refiners.align.matching import Match, match
from mirost.refiners.align.passages import Passage
from mirost.refiners.align.score import Score

_EARLY, _LATE = 0.3, 1.0  # seconds around a performance in which its notes may still lie
_EDGE = 3  # chords at either end of a score that were missed, and not left out on purpose
_TOGETHER, _SHORTEST = 0.05, 0.01  # seconds
_OVERTONES = (12, 19, 24, 28, 31, -12)  # semitones from a note, where a transcriber invents one
_SURE, _SURE_OVERTONE = (
    0.4,
    0.7,
)  # the probability of a start, from which a note is held to be extra


def aligned_notes(
    score: Score, played: Notes, passages: Sequence[Passage], cost: Cost, evidence: Evidence | None
) -> Notes:
    """Match each passage with the notes that were played during it."""
    borders = [one.times[0] - _TOGETHER for one in passages]
    # Around a recording there may be talk, whose notes are nobody's mistake.
    borders[0] = -np.inf if evidence is None else borders[0] - _EARLY
    borders.append(np.inf if evidence is None else passages[-1].times[-1] + _LATE)
    pieces: list[Notes] = []
    timed = []
    for passage, start, end in zip(passages, borders, borders[1:], strict=False):
        during = played.between(start, end)
        rows = _rows_of(score, passage, is_first=not pieces, is_last=passage is passages[-1])
        wanted, places = score.notes[rows], score.places[rows]
        found = match(passage, places, wanted.midi, during, cost, evidence)
        placed = _placed(wanted, places, during, found)
        extra = during[np.setdiff1d(np.arange(len(during)), found.partners)]
        if evidence is not None:
            extra = extra[_is_sure(extra, placed, evidence)]
        pieces += [placed, _as_extra(extra, placed)]
        timed.append((found.passage, places[0], (places + wanted.offset - wanted.onset).max()))
    beats = _beats(score.beats, timed)
    return Notes.join(pieces).replace(beats=beats, pedal=played.pedal, key=score.notes.key)


def _rows_of(score: Score, passage: Passage, *, is_first: bool, is_last: bool) -> np.ndarray:
    first, last = passage.places[[0, -1]]
    if is_first and first <= score.chord_places[: _EDGE + 1].max():
        first = -np.inf
    if is_last and last >= score.chord_places[-_EDGE - 1 :].min():
        last = np.inf
    return np.flatnonzero((score.places >= first) & (score.places <= last) & score.has_pitch)


def _placed(wanted: Notes, places: np.ndarray, played: Notes, found: Match) -> Notes:
    """The score's notes, each as it was played or else where it was due."""
    has_partner = found.partners != UNMATCHED
    onset = found.onsets.clip(0)
    offset = found.passage.time_of(places + wanted.offset - wanted.onset)
    velocity = np.full(len(wanted), np.median(played.velocity))
    offset[has_partner] = played.offset[found.partners[has_partner]]
    velocity[has_partner] = played.velocity[found.partners[has_partner]]
    offset = np.maximum(offset, onset + _SHORTEST)  # a vague onset may have moved past its end
    status = np.where(found.heard, MATCHED, MISSING).astype(object)
    changes = {"onset": onset.round(4), "offset": offset.round(4), "velocity": velocity}
    return wanted.replace(**changes, status=status, bend=None)


def _is_sure(extra: Notes, placed: Notes, evidence: Evidence) -> np.ndarray:
    """Which notes are the player's. A transcriber invents overtones, and cuts notes in two."""
    odds = evidence.start_near(extra.midi, extra.onset, _TOGETHER)[1]
    is_overtone = np.any([_sounds(placed, extra.midi - n, extra.onset) for n in _OVERTONES], axis=0)
    is_doubtful = is_overtone | _sounds(placed, extra.midi, extra.onset, linger=0.3)
    return odds >= np.where(is_doubtful, _SURE_OVERTONE, _SURE)


def _sounds(notes: Notes, midi: np.ndarray, times: np.ndarray, linger: float = 0) -> np.ndarray:
    """Whether one of the notes has each pitch at its time."""
    # With the pitches laid end to end on one line, one search finds each latest note.
    span = max(notes.offset.max(), times.max(initial=0)) + 10
    order = np.lexsort((notes.onset, notes.midi))
    starts, ends = ((notes.midi * span + one)[order] for one in (notes.onset, notes.offset))
    asked = midi * span + times
    latest = np.searchsorted(starts, asked + _TOGETHER) - 1
    return (latest >= 0) & (asked < ends[latest] + linger)


def _as_extra(extra: Notes, placed: Notes) -> Notes:
    """Played notes, each in the bar, part and staff of the score's note that it is nearest to."""
    after = np.searchsorted(placed.onset, extra.onset)
    around = (after[:, None] + np.arange(-6, 6)).clip(0, len(placed) - 1)
    seconds = np.abs(placed.onset[around] - extra.onset[:, None])
    semitones = np.abs(placed.midi[around] - extra.midi[:, None])
    nearest = around[np.arange(len(extra)), (semitones + 20 * seconds).argmin(axis=1)]
    shared = {
        k: v[nearest] for k, v in placed.columns.items() if k in ("part", "program", "staff", "bar")
    }
    plain = Notes(np.column_stack([extra.onset, extra.offset, extra.midi, extra.velocity]))
    return plain.replace(**shared, status=np.full(len(extra), EXTRA, object))


def _beats(written: Beats, timed: Sequence[tuple[Passage, float, float]]) -> Beats | None:
    """The score's beats, from the first place to the last of each passage."""
    rows: list[int] = []
    times: list[float] = []
    for passage, first, last in timed:
        inside = np.flatnonzero((written.time > first - 1e-3) & (written.time < last + 1e-3))
        placed = passage.time_of(written.time[inside])
        while times and len(placed) and times[-1] > placed[0] - 2 * _TOGETHER:
            del times[-1], rows[-1]
        rows += inside.tolist()
        times += placed.tolist()
    if len(times) < 2:
        return None
    # Counted anew, since a jump may cut a bar short or make it longer.
    numbers = [int(written.number[rows[0]])]
    for row in rows[1:]:
        numbers.append(1 if written.number[row] == 1 else numbers[-1] + 1)
    starts = [index for index, number in enumerate(numbers) if number == 1 or index == 0]
    changes = {index: written.metre_at(rows[index]) for index in starts}
    return Beats(times, numbers, written.metre, changes=changes)
