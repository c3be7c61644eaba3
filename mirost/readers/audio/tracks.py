"""Choosing among a file's sound tracks."""

from __future__ import annotations

import warnings
from typing import Any

from mirost.errors import MirostError, MirostWarning


def choose_track(streams: Any, name: str, track: int | None) -> Any:
    """The sound track of that number, from 1. Without one, the default track, and a word on it."""
    tracks = list(streams.audio)
    check_track(name, track, len(tracks))
    if track is not None or len(tracks) == 1:
        return tracks[(track or 1) - 1]
    best = streams.best("audio") or tracks[0]
    number = [one.index for one in tracks].index(best.index) + 1
    tags = [best.metadata.get("title"), best.language]
    label = ", ".join(tag[:40] for tag in tags if tag and tag != "und")
    warnings.warn(
        f"{name} has {len(tracks)} sound tracks, and track {number}{label and f' ({label})'} is "
        "taken; --track chooses another.",
        MirostWarning,
        stacklevel=2,
    )
    return best


def check_track(name: str, track: int | None, count: int) -> None:
    """Refuse the number of a track that the file does not have."""
    if track is not None and track > count:
        choice = "it has only track 1" if count == 1 else f"choose from 1 to {count}"
        raise MirostError(f"{name} has no sound track {track}; {choice}.")
