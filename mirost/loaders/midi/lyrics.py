"""Lyrics, as a syllable for each note that starts one. A hyphen says that the word goes on."""

from __future__ import annotations

import re
from collections import defaultdict

import numpy as np

from mirost.loaders.midi.events import LYRIC, TEXT, Event, Song
from mirost.loaders.midi.parts import Player
from mirost.loaders.midi.texts import decode
from mirost.notes.parts import DRUMS

_NEAR = 0.06  # seconds between a syllable and the note that it is plainly meant for
_NEW_LINE = re.compile(r"^[/\\]|\\[rn]|\s+")
_SPACED = 0.1  # of the syllables at least, if spaces are what parts the words


def lyric_events(song: Song) -> list[Event]:
    """A karaoke file has its lyrics as plain texts, in a track whose headings start with @."""
    if lyrics := song.meta(LYRIC):
        return lyrics
    texts = song.meta(TEXT)
    tracks = {event.track for event in texts if event.data.startswith((b"@T", b"@L"))}
    return [one for one in texts if one.track in tracks and not one.data.startswith(b"@")]


def add_lyrics(players: list[Player], song: Song, encoding: str) -> None:
    """Give each track's lyrics to its own notes, or else to those that keep time with them."""
    singers = [player for player in players if player.name != DRUMS] or players
    tracks = defaultdict(list)
    for event in lyric_events(song) if singers else ():
        tracks[event.track].append(event)
    for track, events in tracks.items():
        syllables = np.array(_syllables([decode(one.data, encoding) for one in events]), object)
        sung = syllables != ""
        if not sung.any():
            continue
        times = song.seconds(np.array([event.tick for event in events]))[sung]
        own = [player for player in players if player.track == track]
        singer = max(own or singers, key=lambda one: _agreement(one.notes.onset, times))
        if own or "lyric" not in singer.notes.columns:  # a second track of them is a copy
            lyrics = np.full(len(singer.notes), "", object)
            for row, text in zip(_nearest(singer.notes.onset, times), syllables[sung], strict=True):
                lyrics[row] = _joined(lyrics[row], text)
            singer.notes = singer.notes.replace(lyric=lyrics)


def _syllables(texts: list[str]) -> list[str]:
    """Some files end a word with a space, and others mark with a hyphen where it goes on."""
    texts = [_NEW_LINE.sub(" ", text) for text in texts]
    ends_word, space_follows = [], True
    for text in reversed(texts):
        ends_word.append(space_follows or text.endswith(" "))
        space_follows = text.startswith(" ") if text else space_follows
    ends_word.reverse()
    by_spaces = sum(ends_word[:-1]) > _SPACED * len(texts)
    hyphens = sum(text.rstrip().endswith("-") for text in texts if text.strip(" -"))
    by_spaces &= hyphens < ends_word.count(False) / 2
    syllables = []
    for text, last in zip(map(str.strip, texts), ends_word, strict=True):
        goes_on = by_spaces and not last and not text.endswith("-")
        syllables.append(text + "-" * goes_on if text.strip("-_") else "")
    return syllables


def _joined(text: str, following: str) -> str:
    return text[:-1] + following if text.endswith("-") else f"{text} {following}".lstrip()


def _nearest(onsets: np.ndarray, times: np.ndarray) -> np.ndarray:
    """The row of the top note of the chord that is nearest to each time."""
    starts = np.unique(onsets)
    nearest = starts[np.searchsorted((starts[1:] + starts[:-1]) / 2, times)]
    return np.searchsorted(onsets, nearest, side="right") - 1


def _agreement(onsets: np.ndarray, times: np.ndarray) -> float:
    met = np.abs(onsets[_nearest(onsets, times)] - times) < _NEAR
    return float(met.sum() / (len(onsets) + len(times)))
