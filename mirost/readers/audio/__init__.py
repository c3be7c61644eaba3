"""Recordings, from files and from arrays, as one channel at any rate."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import numpy as np
from annotated_types import Ge, Gt, Le

from mirost.core.data import Signal
from mirost.core.options import checked_options
from mirost.errors import RecipeError
from mirost.readers.audio.arrays import array_recording
from mirost.readers.audio.files import open_recording
from mirost.readers.audio.mono import mix_down, resample
from mirost.readers.audio.recording import Recording

__all__ = ["Audio", "Recording", "array_recording", "open_recording"]

_VERSION = 3  # part of the fingerprint: raise it when the same file comes to give other samples
_LONGEST = 10**7  # seconds


@checked_options
class Audio:
    """A sound file or the sound of a video, with its channels mixed down.

    Options:
        start: Where to begin, in seconds. Results keep the times of the whole recording.
        end: Where to stop, in seconds.
        track: Which of several sound tracks, counted from 1. By default, the file's main one.
    """

    def __init__(
        self,
        *,
        start: Annotated[float, Ge(0), Le(_LONGEST)] = 0.0,
        end: Annotated[float, Gt(0), Le(_LONGEST)] | None = None,
        track: Annotated[int, Ge(1)] | None = None,
    ) -> None:
        if end is not None and end <= start:
            raise RecipeError(f"The end, {end:g} s, is not after the start, {start:g} s; move one.")
        self.start, self.end, self.track = start, end, track

    def __call__(self, path: Path) -> Signal:
        return self.signal(self.open(path))

    def open(self, path: Path) -> Recording:
        """The whole of the chosen track, with all its channels."""
        return open_recording(path, self.track)

    def signal(self, recording: Recording) -> Signal:
        """The excerpt of a recording that is open already."""

        def read(rate: int) -> Iterator[np.ndarray]:
            return resample(mix_down(recording.read(self.start, self.end)), recording.rate, rate)

        ends = [end for end in (self.end, recording.duration) if end is not None]
        duration = max(min(ends) - self.start, 0) if ends else None
        signal = Signal(read, start=self.start, duration=duration)
        # Digesting a whole file would take longer than analysing a small part of it.
        if not (digest := recording.digest) or (duration or 0) < (recording.duration or 0) / 20:
            return signal
        label = f"audio {_VERSION} {recording.decoder} {self.start} {self.end}"
        return replace(signal, fingerprint=lambda: f"{label} {digest()} {recording.faults}")
