"""A stretch of a file, which decoders can take for a whole one."""

from __future__ import annotations

import io
import os
from pathlib import Path
from typing import Any, NamedTuple


class Section(NamedTuple):
    """A `header`, and then the bytes from `start` up to `end` or else to the file's end."""

    path: Path
    start: int = 0
    end: int | None = None
    header: bytes = b""

    def open(self) -> io.BufferedReader:
        return io.BufferedReader(_Window(self), 1 << 16)

    def head(self) -> bytes:
        """The first bytes, which tell the format."""
        with self.open() as file:
            return file.read(256)

    def cut(self, start: int, end: int | None = None, header: bytes = b"") -> Section:
        """A stretch of a section that has no header."""
        last = self.end if end is None else self.start + end
        return Section(self.path, self.start + start, last, header)


class _Window(io.RawIOBase):
    name = "input"  # hides the extension, which FFmpeg would trust

    def __init__(self, section: Section) -> None:
        self._file, self._header = io.FileIO(section.path), section.header
        self._shift, self._place = section.start - len(section.header), 0
        end = self._file.seek(0, os.SEEK_END)
        self._size = min(end, section.end or end) - self._shift

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET, /) -> int:
        """A damaged file may send a decoder anywhere. There is just nothing to read there."""
        place = (0, self._place, self._size)[whence] + offset
        self._place = place if 0 <= place < 1 << 62 else self._size
        return self._place

    def readinto(self, buffer: Any, /) -> int:
        wanted = memoryview(buffer)[: max(self._size - self._place, 0)]
        if count := len(lead := self._header[self._place : self._place + len(wanted)]):
            wanted[:count] = lead
        elif wanted:
            self._file.seek(self._place + self._shift)
            count = self._file.readinto(wanted) or 0
        self._place += count
        return count

    def close(self) -> None:
        if hasattr(self, "_file"):
            self._file.close()
        super().close()
