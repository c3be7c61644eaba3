"""What a container says about its own length, which decoders believe or mend without a word."""

from __future__ import annotations

import os
import re
import struct
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

from mirost.readers.audio.section import Section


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
_FORMAT_CHUNKS = (b"fmt ", b"COMM", b"ds64", b"fact", b"FVER")
_MAX_CHUNKS, _MAX_HEADER = 1000, 1 << 16
_TAGS = re.compile(rb"\0{0,7}((?i:ID3)[ \2-\4]|LIST|TAG|APETAGEX|LYRICS)")
_NAME = re.compile(rb"[ -~\xa9]{4}")
_SLACK = 1024  # bytes of padding that may follow the samples
_OGG_PAGE = 65_307  # bytes, at most
_LAST_PAGE = 4  # a flag


class Extent(NamedTuple):
    cut_short: bool = False
    runs_on_from: int | None = None  # the first sample's place, if there are more than declared
    several_streams: bool = False


class Chunk(NamedTuple):
    name: bytes
    start: int  # of its header
    body: int
    size: int


def chunks(file: BinaryIO, layout: _Layout, start: int = 0) -> Iterator[Chunk]:
    """The chunks of a file that begins at `start`, as their headers have them."""
    position, header, long_size = start + layout.first, struct.Struct(layout.header), None
    total = file.seek(0, os.SEEK_END)
    for _ in range(_MAX_CHUNKS):
        if (body := position + header.size) > total:
            return
        file.seek(position)
        name, size = header.unpack(file.read(header.size))
        size = max(size - layout.counted, 0)
        if name == b"ds64":
            long_size = int.from_bytes(file.read(16)[8:], "little")
        elif name == layout.samples and long_size is not None:
            size = long_size
        yield Chunk(name, position, body, size)
        position = body + size + -size % layout.align


def measure(section: Section) -> Extent:
    """How the sound in a WAV, W64, AIFF, CAF or Ogg file differs from what its header leads to."""
    with section.open() as file:
        signature, total = file.read(4), file.seek(0, os.SEEK_END)
        if signature in LAYOUTS:
            return _measure_chunks(file, total, LAYOUTS[signature])
        return _measure_ogg(file, total) if signature == b"OggS" else Extent()


def tidy(section: Section) -> Section:
    """A WAV or AIFF file with only its format and then its samples, if it would confuse a decoder.

    They expect the format first and names in ASCII, and in Wave64 take all the rest for samples.
    """
    with section.open() as file:
        if not (layout := LAYOUTS.get(signature := file.read(4))) or signature == b"caff":
            return section
        found = list(chunks(file, layout))
        samples = next((chunk for chunk in found if chunk.name == layout.samples), None)
        if samples is None or _measure_chunks(file, file.seek(0, os.SEEK_END), layout) != Extent():
            return section
        needed = [one for one in found if one.name in _FORMAT_CHUNKS and one.size < _MAX_HEADER]
        late = any(chunk.name in _FORMAT_CHUNKS[:2] for chunk in found if chunk.body > samples.body)
        odd = any(not chunk.name.isascii() for chunk in found if chunk.body < samples.body)
        if not (late or odd or layout.counted):
            return section
        file.seek(0)
        header = file.read(layout.first)
        for chunk in {chunk.name: chunk for chunk in needed}.values():
            file.seek(chunk.start)
            header += file.read(chunk.body - chunk.start + chunk.size + -chunk.size % layout.align)
    return section.cut(samples.start, samples.body + samples.size, header)


def _measure_chunks(file: BinaryIO, total: int, layout: _Layout) -> Extent:
    for name, _, body, size in chunks(file, layout):
        if name == layout.samples:
            if body + size > total:
                return Extent(cut_short=not _is_placeholder(size))
            if _ends_at(file, body + max(size, layout.lead), total, layout):
                break
            return Extent(runs_on_from=body + layout.lead)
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
        # Wave64's names are any bytes, but its sizes are too wide to fit by chance.
        named = size >= layout.counted if layout.counted else _NAME.fullmatch(name)
        if named and size <= total - end:
            return True
    return bool(_TAGS.match(after))
