"""Files that hold one recording after another: chained Ogg streams, and files joined with `cat`."""

from __future__ import annotations

import itertools
from collections.abc import Generator, Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

import numpy as np

from mirost.readers.audio.containers import LAYOUTS, chunks
from mirost.readers.audio.mono import fit_channels, resample
from mirost.readers.audio.recording import Recording, Report
from mirost.readers.audio.section import Section

_OGG_START = b"OggS\0\2" + bytes(8)  # a stream's first page
_FLAC_START = b"fLaC\0\0\0\x22"  # with the header of its first block, which is never the last
_MAX_PARTS = 100_000
_READ = 1 << 18  # bytes


def find_parts(path: Path) -> list[Section]:
    """Each stretch of a file that begins with a header of its own."""
    with path.open("rb") as file:
        signature = file.read(4)
        if signature == b"OggS":
            found = _ogg_starts(file)
        elif signature == b"fLaC":
            found = _search(file, _FLAC_START)
        else:
            found = _chunked_starts(file, signature) if signature in LAYOUTS else iter(())
        starts = sorted({0, *itertools.islice(found, _MAX_PARTS)})
    return [Section(path, *span) for span in itertools.zip_longest(starts, starts[1:])]


def join(parts: Sequence[Recording]) -> Recording:
    """One after another, at the highest rate and with the most channels of any."""
    rate, channels = max(part.rate for part in parts), max(part.channels for part in parts)

    def decode(first: int, report: Report) -> Generator[np.ndarray]:
        position = 0
        for part in parts:
            if part.duration and position + round(part.duration * rate) <= first:
                position += round(part.duration * rate)
                continue
            skipped = max(first - position, 0) if part.duration else 0
            position += skipped
            pieces = part.decode(round(skipped * part.rate / rate), report)
            for piece in resample(fit_channels(pieces, channels), part.rate, rate, channels):
                if len(wanted := piece[max(first - position, 0) :]):
                    yield wanted
                position += len(piece)

    duration = sum(part.duration or 0 for part in parts)
    return Recording(
        parts[0].name, rate, channels, duration or None, decode, None, parts[0].decoder
    )


def _ogg_starts(file: BinaryIO) -> Iterator[int]:
    """Streams that play together, as in a video, have their first pages side by side."""
    beside = None
    for start in list(itertools.islice(_search(file, _OGG_START), _MAX_PARTS)):
        if start != beside:
            yield start
        file.seek(start + 26)
        lengths = file.read(int.from_bytes(file.read(1)))
        beside = file.tell() + sum(lengths)


def _chunked_starts(file: BinaryIO, signature: bytes) -> Iterator[int]:
    """A further file looks like a chunk that has the format's own name."""
    start: int | None = 0
    while start is not None:
        yield start
        found = chunks(file, LAYOUTS[signature], start)
        start = next((chunk.start for chunk in found if chunk.name == signature), None)


def _search(file: BinaryIO, pattern: bytes) -> Iterator[int]:
    for place in itertools.count(0, _READ):
        file.seek(place)
        data, found = file.read(_READ + len(pattern) - 1), -1
        while (found := data.find(pattern, found + 1)) >= 0:
            yield place + found
        if len(data) < _READ:
            return
