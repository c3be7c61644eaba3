"""WAV, AIFF, CAF, W64, FLAC and Ogg through libsndfile, which is quick to import and to run."""

from __future__ import annotations

import os
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from typing import Any

import numpy as np
import soundfile

from mirost.core.streams.threads import cores_at_hand, ordered_map
from mirost.readers.audio.containers import LAYOUTS, Extent
from mirost.readers.audio.ffmpeg import open_with_ffmpeg
from mirost.readers.audio.recording import DAMAGED, Recording, Report, piece_length
from mirost.readers.audio.section import Section

# Not MP3: libsndfile guesses the length of one without a header, and stops reading there.
_SIGNATURES = (*LAYOUTS, b"fLaC", b"OggS", b".snd")
_UNKNOWN_LENGTH = 1 << 62


class _Sound(soundfile.SoundFile):  # type: ignore[misc]
    def seekable(self) -> bool:
        """Otherwise soundfile seeks after each read, which fails in a FLAC of unknown length."""
        return False


def open_with_sndfile(section: Section, name: str, extent: Extent) -> Recording | None:
    """The recording, or None if it is one for another decoder."""
    if not (head := section.head()).startswith(_SIGNATURES) or extent.several_streams:
        return None

    @contextmanager
    def opened() -> Iterator[Any]:
        with _sound(section) as sound:
            if extent.runs_on_from is None or not soundfile.check_format("RAW", sound.subtype):
                yield sound
                return
            big = head.startswith((b"RIFX", b"FORM", b"caff")) and sound.endian != "LITTLE"
            layout = (sound.samplerate, sound.channels, sound.subtype, "BIG" if big else "LITTLE")
        with _sound(section.cut(extent.runs_on_from), *layout, "RAW") as sound:
            yield sound

    try:
        with opened() as sound:
            rate, channels, length = sound.samplerate, sound.channels, sound.frames
            if sound.subtype.startswith("MPEG"):
                return None
    except soundfile.LibsndfileError:
        return None
    known, step = length < _UNKNOWN_LENGTH, piece_length(channels or 1)

    def piece_at(position: int) -> np.ndarray:
        with opened() as sound:
            sound.seek(position)
            return sound.read(step, "float32", always_2d=True)

    def pieces(position: int) -> Generator[np.ndarray]:
        # FLAC is slow to decode, but can be entered at any sample.
        if (threads := cores_at_hand()) > 1 and known and head.startswith(b"fLaC"):
            for piece in ordered_map(piece_at, range(position, length, step), threads):
                yield piece
                if len(piece) < step:
                    return
        else:
            with opened() as sound:
                if position:
                    sound.seek(position)
                while len(piece := sound.read(step, "float32", always_2d=True)):
                    yield piece

    def decode(position: int, report: Report) -> Generator[np.ndarray]:
        if position >= length:
            return
        try:
            with closing(pieces(position)) as decoded:
                for piece in decoded:
                    position += len(piece)
                    yield piece
        except soundfile.LibsndfileError:
            # libsndfile gives up at the first fault, and cannot seek in everything that it reads.
            other = open_with_ffmpeg(section, name, extent)
            if other and (other.rate, other.channels) == (rate, channels):
                yield from other.decode(position, report)
                return
            report(DAMAGED)
        if known and position < length:
            report(DAMAGED)

    duration, library = length / rate if known else None, soundfile.__libsndfile_version__
    return Recording(name, rate, channels, duration, decode, decoder=f"libsndfile {library}")


@contextmanager
def _sound(section: Section, *layout: Any) -> Iterator[Any]:
    if section == Section(section.path):
        # By descriptor, so that libsndfile reads without calling Python and never sees the name.
        handle = os.open(section.path, os.O_RDONLY | getattr(os, "O_BINARY", 0))
        with _Sound(handle, "r", *layout) as sound:
            yield sound
    else:
        with section.open() as file, _Sound(file, "r", *layout) as sound:
            yield sound
