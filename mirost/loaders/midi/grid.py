"""A MIDI file's beats and key, where they are the music's own and not a sequencer's defaults."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mirost.loaders.midi.events import KEY, METRE, NOTE_ON, Song
from mirost.loaders.midi.origin import has_heard_beats, has_true_bars, is_own_without_beats
from mirost.notes.beats import Beats, Metre
from mirost.notes.key import Key

MAX_BEATS = 1_000_000

_COMMON_TIME = Metre(4, 4)
_FINEST = 8  # parts of a quarter note at which a bar may start
_ON_GRID = 0.7  # of sequenced notes; by chance, an eighth are
_TOGETHER = 0.06  # quarter notes across a chord
_PULL, _CERTAINTY = 0.3, 4.0  # of played notes: a mean cosine, and its standard errors


class _Span(NamedTuple):
    """Whole bars of one metre, in quarter notes from the file's start."""

    start: float
    stop: float
    metre: Metre


def read_key(song: Song) -> Key | None:
    """The first key signature. C major is what sequencers write when nobody has chosen."""
    for event in song.meta(KEY)[:1]:
        key = Key(int.from_bytes(event.data[:1], signed=True), event.data[1:] == b"\1")
        if abs(key.sharps) <= 7 and (key != Key(0) or has_true_bars(song)):
            return key
    return None


def read_beats(song: Song, warn: Callable[[str], None]) -> Beats | None:
    """The file's own beats, unless the notes were played without them."""
    struck = [one.tick for one in song.events if one.status & 0xF0 == NOTE_ON and one.data[1]]
    if song.division < 0 or not struck or is_own_without_beats(song):
        return None
    onsets = np.array(struck) / song.division
    if not has_true_bars(song) and not _fit_the_grid(onsets):
        if song.meta(METRE) or not np.allclose(song.tempos()[:, 1], 120):
            warn("has notes that do not fit its grid, so its tempo and metre are set aside")
        return None
    heard = has_heard_beats(song)
    spans = _spans(_signatures(song, warn), song.end / song.division)
    if sum((span.stop - span.start) / span.metre.beat_length for span in spans) > MAX_BEATS:
        warn(f"has over {MAX_BEATS:,} beats, so its tempo and metre are set aside")
        return None
    if _is_pickup(spans, heard):
        first, second = spans[:2]
        spans[:2] = [second._replace(start=first.stop - second.metre.bar_length)]
    quarters, numbers, usual, changes = _count(spans, heard)
    # Silent beats before the first note are left out, unless the metre changes among them.
    first_note = int(np.searchsorted(quarters, onsets[0] + 0.1 * usual.beat_length)) - 1
    first_kept = first_note if not any(0 < index <= first_note for index in changes) else 0
    skipped = max(first_kept, int(np.searchsorted(quarters, 0)))
    count = max(int(np.searchsorted(quarters, spans[-1].stop)) + 1, skipped + 2)
    times = song.seconds(quarters[skipped:count] * song.division)
    if (np.diff(times) <= 0).any():
        warn("has a tempo of no length, so its tempo and metre are set aside")
        return None
    changes = {max(0, n - skipped): metre for n, metre in changes.items() if n < count}
    tempos = None if heard else song.tempos()
    return Beats(times, numbers[skipped:count], usual, changes=changes, tempos=tempos)


def _fit_the_grid(onsets: np.ndarray) -> bool:
    """Whether notes were sequenced on the grid, or played to its click."""
    misses = [np.abs(onsets * n - np.rint(onsets * n)) / n for n in (3, 4)]
    if np.mean(np.minimum(*misses) < 0.01) >= _ON_GRID:
        return True
    # Free playing drifts through every phase of the grid, so that its cosines cancel.
    strokes = onsets[np.diff(onsets, prepend=-np.inf) > _TOGETHER]
    pull = max(np.cos(2 * np.pi * parts * strokes).mean() for parts in (1, 2, 3, 4, 6))
    return bool(pull > _PULL and pull * np.sqrt(2 * len(strokes)) > _CERTAINTY)


def _signatures(song: Song, warn: Callable[[str], None]) -> dict[float, Metre]:
    """Each time signature by its quarter note. A file that states none is in 4/4."""
    metres, impossible = {0.0: _COMMON_TIME}, []
    for event in (one for one in song.meta(METRE) if len(one.data) > 1):
        metre = Metre(event.data[0], 2 ** event.data[1])
        if _is_printable(metre):
            metres[round(event.tick / song.division * _FINEST) / _FINEST] = metre
        else:
            impossible.append(metre)
    if impossible:
        warn(f"has the time signature {impossible[0]!s:.20}, which is set aside")
    return metres


def _is_printable(metre: Metre) -> bool:
    return 0 < metre.numerator < 100 and metre.denominator <= 32


def _spans(metres: dict[float, Metre], end: float) -> list[_Span]:
    """A signature starts a new bar. The bar that it cuts short gets a metre of its own."""
    starts = [start for start in metres if start < end or not start]
    spans = []
    for start, stop in itertools.pairwise(starts):
        metre = metres[start]
        last_line = stop - (stop - start) % metre.bar_length
        if start < last_line:
            spans.append(_Span(start, last_line, metre))
        while last_line < stop:
            short = Metre.lasting(stop - last_line, metre.denominator)
            if not _is_printable(short):  # too many small beats for one bar
                short = Metre(int(stop - last_line), 4) if stop - last_line < 100 else Metre(64, 4)
            spans.append(_Span(last_line, last_line + short.bar_length, short))
            last_line += short.bar_length
    return [*spans, _Span(starts[-1], end, metres[starts[-1]])]


def _is_pickup(spans: list[_Span], heard: bool) -> bool:
    """Whether the first bar is only the end of one like the second, and no metre of the piece."""
    if len(spans) < 2:
        return False
    first, second = spans[0].metre, spans[1].metre
    if not spans[0].stop == first.bar_length < second.bar_length:
        return False
    if heard or first.numerator == 1:
        return True
    returns = any(span.metre == first for span in spans[2:])
    alike = first.denominator == second.denominator or 2 * first.bar_length < second.bar_length
    return alike and not returns


def _count(
    spans: list[_Span], heard: bool
) -> tuple[np.ndarray, np.ndarray, Metre, dict[int, Metre]]:
    """The beats' quarter notes and numbers, the usual metre, and each metre by its first beat.

    The beats go on a little past the end.
    """
    lasting = Counter[Metre]()
    for start, stop, metre in spans:
        lasting[metre] += round((stop - start) * _FINEST)
    usual = lasting.most_common(1)[0][0]
    # Among beats that were heard, an odd bar just has more or fewer of them.
    same_beat = heard and all(metre.bar_length % usual.beat_length == 0 for metre in lasting)
    quarters, numbers, changes, total = [], [], {}, 0
    for span in spans:
        beat = (usual if same_beat else span.metre).beat_length
        count = np.arange(round((span.stop - span.start) / beat) + 3 * (span is spans[-1]))
        quarters.append(span.start + count * beat)
        numbers.append(count % round(span.metre.bar_length / beat) + 1)
        if not same_beat:
            changes[total] = span.metre
        total += len(count)
    return np.concatenate(quarters), np.concatenate(numbers), usual, changes
