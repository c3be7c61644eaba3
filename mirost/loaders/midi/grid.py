"""A MIDI file's beats and key, where they are the music's own and not a sequencer's defaults."""

from __future__ import annotations

import numpy as np

from mirost.loaders.midi.events import KEY, METRE, NOTE_ON, TEXT, Song
from mirost.notes.beats import Beats, Metre
from mirost.notes.key import Key

MAX_BEATS = 1_000_000

_MARK = b"Bar lines follow the music"  # as the writer says it
_ON_GRID = 0.7  # of the notes; by chance, an eighth are


def read_key(song: Song) -> Key | None:
    """The first key signature. C major is what sequencers write when nobody has chosen."""
    for _, _, _, data in song.meta(KEY)[:1]:
        key = Key(int.from_bytes(data[:1], signed=True), data[1:] == b"\1")
        if abs(key.sharps) <= 7 and (key != Key(0) or _is_marked(song)):
            return key
    return None


def read_beats(song: Song) -> Beats | None:
    """The beats from the first note to the end, unless the notes were played without them."""
    signed = {tick: data for tick, _, _, data in song.meta(METRE) if len(data) > 1}
    metres = {tick: Metre(d[0], 2 ** d[1]) for tick, d in signed.items() if d[0] and d[1] < 7}
    struck = [one.tick for one in song.events if one.status & 0xF0 == NOTE_ON and one.data[1]]
    if song.division < 0 or not metres or not struck:
        return None
    onsets, end = np.array(struck) / song.division, song.events[-1].tick / song.division
    unset = set(metres.values()) == {Metre(4, 4)} and np.allclose(song.paces * song.division, 0.5)
    if not _is_marked(song) and (unset or not _are_on_grid(onsets)):
        return None
    metres = {0: Metre(4, 4)} | metres
    edges = np.r_[np.array(list(metres)) / song.division, end]
    spans = list(zip(edges[:-1], edges[1:], metres.values(), strict=True))
    # A first bar that is shorter than the second is a pickup.
    if len(spans) > 1 and edges[1] <= spans[0][2].bar_length < spans[1][2].bar_length:
        spans = spans[1:]
    usual = max(
        (metre for *_, metre in spans if metre.denominator <= 32),
        key=lambda one: sum(stop - start for start, stop, metre in spans if metre == one),
        default=Metre(4, 4),
    )
    beat, first = usual.beat_length, spans[0][0]
    if end / beat > MAX_BEATS:
        return None
    lowest = max(np.floor((onsets[0] - first) / beat + 0.1), np.ceil(-first / beat))
    count = np.arange(lowest, max(lowest + 2, (end - first) / beat + 1))
    numbers = count % usual.beats
    for start, _, metre in spans:
        since, length = (start - first) / beat, metre.bar_length / beat
        if since % 1 or length % 1:  # a bar that is no whole number of the usual beats
            return None
        later = slice(int(max(since - lowest, 0)), None)
        numbers[later] = (count[later] - since) % length
    times = song.seconds((first + count * beat) * song.division)
    return Beats(times, numbers + 1, usual) if (np.diff(times) > 0).all() else None


def _are_on_grid(quarters: np.ndarray) -> bool:
    misses = [np.abs(quarters * n - np.rint(quarters * n)) / n for n in (3, 4)]
    return bool(np.mean(np.minimum(*misses) < 0.01) >= _ON_GRID)


def _is_marked(song: Song) -> bool:
    return any(event.data == _MARK for event in song.meta(TEXT))
