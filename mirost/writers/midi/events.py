"""MIDI events as arrays, and their bytes.

Encoded here because mido takes longer over ten minutes of notes than the unmixer does.
"""

from __future__ import annotations

import struct
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

NOTE_OFF, NOTE_ON, CONTROL, PROGRAM, BEND, META = 0x80, 0x90, 0xB0, 0xC0, 0xE0, 0xFF
TEXT, TRACK_NAME, TEMPO, METRE, KEY, _END_OF_TRACK = 0x01, 0x03, 0x51, 0x58, 0x59, 0x2F
LYRIC, MARKER, PORT = 0x05, 0x06, 0x21

_LONGEST_WAIT = (1 << 28) - 1
_WIDEST = 7  # bytes in an event
_SHIFTS = (21, 14, 7)
_WORDS = 256  # no byte; it stands for the next of a track's lyrics


class Events(NamedTuple):
    """The `ticks` of some events, and a row of `data` for each that is filled up with -1."""

    ticks: np.ndarray
    data: np.ndarray


def events(ticks: ArrayLike, *columns: ArrayLike) -> Events:
    """Events from their bytes, each of which is one for all or has one for each tick."""
    ticks = np.atleast_1d(np.asarray(ticks, np.int64))
    data = np.full((len(ticks), _WIDEST), -1, np.int16)
    for n, column in enumerate(columns):
        data[:, n] = column
    return Events(ticks, data)


def text(kind: int, words: str) -> bytes:
    """A text at the start of a track."""
    return bytes([0, META, kind]) + _sized(words)


def lyrics(ticks: np.ndarray) -> Events:
    """The places of the syllables that `track` is given."""
    return events(ticks, META, LYRIC, _WORDS)


def markers(ticks: np.ndarray) -> Events:
    """The same for the texts of markers, in a track that has no lyrics."""
    return events(ticks, META, MARKER, _WORDS)


def _sized(words: str) -> bytes:
    data = words[:4000].encode(errors="replace")
    size = [len(data)] if len(data) < 128 else [len(data) >> 7 | 0x80, len(data) & 0x7F]
    return bytes(size) + data


def track(groups: Sequence[Events], texts: bytes = b"", syllables: Sequence[str] = ()) -> bytes:
    """A track's chunk. Events at one tick keep the order in which they are given."""
    last = max(group.ticks.max(initial=0) for group in groups)
    # Empty texts divide any wait that is too long for the four bytes that it may have.
    fillers = events(np.arange(_LONGEST_WAIT, last, _LONGEST_WAIT), META, TEXT, 0)
    end = events(last, META, _END_OF_TRACK, 0)
    ticks, data = map(np.concatenate, zip(*groups, fillers, end, strict=True))
    order = np.argsort(ticks, kind="stable")
    waits = np.diff(ticks[order], prepend=0)
    # A wait is written seven bits a byte, without leading zeros.
    leading = [np.where(waits >> shift, waits >> shift & 0x7F | 0x80, -1) for shift in _SHIFTS]
    rows = np.hstack([np.array([*leading, waits & 0x7F], np.int16).T, data[order]])
    stream = rows[rows >= 0]
    pieces = np.split(stream, np.flatnonzero(stream == _WORDS))
    body = texts + b"".join(
        words + piece[piece != _WORDS].astype(np.uint8).tobytes()
        for words, piece in zip([b"", *map(_sized, syllables)], pieces, strict=True)
    )
    return struct.pack(">4sI", b"MTrk", len(body)) + body
