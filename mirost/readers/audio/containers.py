"""What a container says about its own length, which decoders believe or mend without a word."""

from __future__ import annotations

import os
import re
import struct
from pathlib import Path
from typing import BinaryIO, NamedTuple


class _Layout(NamedTuple):
    first: int  # where the first chunk starts
    header: str  # a chunk's name and size, for `struct`
    align: int
    samples: bytes = b"data"  # the name of the chunk that holds them
    lead: int = 0  # its bytes before the first sample
    counted: int = 0  # the bytes of a header that its size includes


LAYOUTS = {
    b"RIFF": _Layout(12, "<4sI", 2),
    b"RF64": _Layout(12, "<4sI", 2),
    b"RIFX": _Layout(12, ">4sI", 2),
    b"riff": _Layout(40, "<4s12xQ", 8, counted=24),
    b"FORM": _Layout(12, ">4sI", 2, b"SSND", lead=8),
    b"caff": _Layout(8, ">4sQ", 1, lead=4),
}
_MAX_CHUNKS = 1000
_TAGS = re.compile(rb"\0?(ID3[\2-\4]|TAG|APETAGEX|LYRICS)")
_SLACK = 1024  # bytes of padding that may follow the samples
_OGG_PAGE = 65_307  # bytes, at most
_LAST_PAGE = 4  # a flag


class Extent(NamedTuple):
    cut_short: bool = False
    runs_on_from: int | None = None  # the first sample's place, if there are more than declared
    several_streams: bool = False


def measure(path: Path) -> Extent:
    """How the sound in a WAV, W64, AIFF, CAF or Ogg file differs from what its header leads to."""
    with path.open("rb") as file:
        signature, total = file.read(4), file.seek(0, os.SEEK_END)
        if signature in LAYOUTS:
            return _measure_chunks(file, total, LAYOUTS[signature])
        return _measure_ogg(file, total) if signature == b"OggS" else Extent()


def _measure_chunks(file: BinaryIO, total: int, layout: _Layout) -> Extent:
    position, header, long_size = layout.first, struct.Struct(layout.header), None
    for _ in range(_MAX_CHUNKS):
        if position + header.size > total:
            break
        file.seek(position)
        name, size = header.unpack(file.read(header.size))
        position, size = position + header.size, max(size - layout.counted, 0)
        if name == b"ds64":
            long_size = int.from_bytes(file.read(16)[8:], "little")
        if name == layout.samples:
            size = size if long_size is None else long_size
            if position + size > total:
                return Extent(cut_short=not _is_placeholder(size))
            if _ends_at(file, position + max(size, layout.lead), total, layout):
                break
            return Extent(runs_on_from=position + layout.lead)
        position += size + -size % layout.align
    return Extent()


def _measure_ogg(file: BinaryIO, total: int) -> Extent:
    file.seek(14)
    serial = file.read(4)
    file.seek(max(total - 2 * _OGG_PAGE, 0))
    tail = file.read()
    pages = [
        tail[match.start() :] for match in re.finditer(rb"OggS\0[\0-\7].{21}", tail, re.DOTALL)
    ]
    if not pages:
        return Extent()
    last, segments = pages[-1], pages[-1][26]
    whole = len(last) >= 27 + segments + sum(last[27 : 27 + segments])
    several = any(page[14:18] != serial for page in pages)
    return Extent(cut_short=not (whole and last[5] & _LAST_PAGE), several_streams=several)


def _is_placeholder(size: int) -> bool:
    """Programs that write to a pipe declare about the largest size, signed or unsigned."""
    return size >= 1 << 62 or any(0 <= (1 << bits) - size <= 1 << 24 for bits in (31, 32))


def _ends_at(file: BinaryIO, end: int, total: int, layout: _Layout) -> bool:
    """Whether what follows `end` is padding, a tag or another chunk, rather than more samples."""
    if total - end <= _SLACK:
        return True
    file.seek(end)
    after = file.read(64)
    for padding in range(layout.align):
        name, size = struct.unpack_from(layout.header, after, padding)
        if re.fullmatch(rb"[\w ]{4}", name) and size <= total - end:
            return True
    return bool(_TAGS.match(after))
