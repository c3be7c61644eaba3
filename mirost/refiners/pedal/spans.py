"""From the odds that the pedal is down to pedalling and keys that sound like the notes."""

from __future__ import annotations

import numpy as np

from mirost.notes import Notes
from mirost.notes.pedal import is_down, next_strike

_PRESS = 0.2  # seconds; a shorter press is more likely the model's doubt
_SHORTEST = 0.08  # seconds between two flicks
_DAMPING = 0.08  # seconds for which a note is still heard after the pedal has lifted
_FLICK = 0.012  # seconds for which the pedal lifts to damp a note
_CATCH = 0.03  # seconds for which a key stays down after the pedal
_SLACK, _SLACK_SHARE = 0.045, 0.18  # of a note's end: just within what mir_eval calls the same
_HAND = 12  # semitones


def heard_spans(times: np.ndarray, odds: np.ndarray) -> np.ndarray:
    """Rows of the times between which the log `odds` are above zero."""
    times, odds = np.r_[times[0], times, times[-1]], np.r_[-1, odds, -1]
    before = np.flatnonzero(np.diff(odds > 0))
    share = odds[before] / (odds[before] - odds[before + 1])
    spans = (times[before] + share * np.diff(times)[before]).reshape(-1, 2).round(4)
    return spans[spans[:, 1] - spans[:, 0] > _PRESS]


def damped(spans: np.ndarray, notes: Notes, ring: float) -> np.ndarray:
    """The spans, with as few further lifts as keep every note from ringing on past its end."""
    deadlines = (
        notes.offset + ring + np.maximum(_SLACK, _SLACK_SHARE * (notes.offset - notes.onset))
    )
    deadlines[next_strike(notes) <= deadlines] = np.inf
    order = np.argsort(notes.offset)
    ends, deadlines = notes.offset[order], deadlines[order]
    pieces = []
    for n, (down, up) in enumerate(spans):
        limit = min(up + _DAMPING, spans[n + 1, 0] - _FLICK if n + 1 < len(spans) else np.inf)
        inside = slice(*np.searchsorted(ends, [down, limit], side="right"))
        last, due = down, np.inf
        for end, deadline in zip(ends[inside], deadlines[inside], strict=True):
            if end > due:
                pieces.append((down, last))
                down, due = last + _FLICK, np.inf
            if end > down:
                last, due = end, min(due, deadline)
        pieces.append((down, last if due < up else max(up, last)))
    pedal = np.reshape(pieces, (-1, 2))
    return pedal[pedal[:, 1] - pedal[:, 0] > _SHORTEST]


def releases(notes: Notes, pedal: np.ndarray) -> np.ndarray:
    """When each key comes up.

    That is heard only without the pedal. Under it, the hand is taken to leave for its next note.
    """
    held = is_down(pedal, notes.offset)
    moves = notes.offset.copy()
    followers = np.searchsorted(notes.onset, [notes.onset + 0.07, notes.offset]).T
    for row in np.flatnonzero(held):
        later = slice(*followers[row])
        near = np.abs(notes.midi[later] - notes.midi[row]) <= _HAND
        caught = pedal[np.searchsorted(pedal[:, 0], notes.offset[row]) - 1, 0] + _CATCH
        moves[row] = min(max(notes.onset[later][near].min(initial=np.inf), caught), moves[row])
    return moves.round(4)
